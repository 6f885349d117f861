import { byPath, positionIn } from '../selectors/patchSorted.js'
import type { FileRecord } from '../store/types.js'
import { isSameList } from '../util/values.js'
import { sortKeysOf } from './check.js'
import { toColumn, type Column } from './columns.js'
import type { FileQuery, SortedAs, SortKey } from './types.js'

interface Row {
  readonly file: FileRecord
  readonly cells: readonly unknown[]
}

export interface Update {
  readonly path: string
  readonly file: FileRecord | undefined
}

/** For up to this many changes, moving memory for each beats sorting again. */
const FEW = 32

/** Up to this many first rows are picked out in one pass, without sorting the rest. */
const MOST_PICKED = 500

/** The matches of a query, kept in its order. */
export class SortedFiles {
  /** The first rows in order: as many as someone has needed, so none for a query that only counts. */
  #rows: Row[] = []
  #byPath = new Map<string, Row>()
  #keys: SortKey[]
  #columns: Column[]
  #direction: number
  #readings: string[]

  constructor(query: FileQuery) {
    this.#direction = query.reverse ? -1 : 1
    this.#keys = sortKeysOf(query)
    this.#columns = this.#keys.map(toColumn)
    this.#readings = this.#columns.map(({ reading }) => reading())
  }

  get size(): number {
    return this.#byPath.size
  }

  get sortedAs(): SortedAs | undefined {
    return this.#readings[this.#keys.findIndex(({ as }) => as === 'auto')] as SortedAs | undefined
  }

  get = (path: string): FileRecord | undefined => this.#byPath.get(path)?.file

  slice(start: number, end: number): FileRecord[] {
    if (end <= start) return []
    // The spare rows take the places of those that later edits remove.
    if (this.#rows.length < Math.min(end, this.size)) this.#rows = this.#first(end + FEW)
    return this.#rows.slice(start, end).map(({ file }) => file)
  }

  /** Sets the file at each path, or takes it out. */
  update(changes: readonly Update[]): void {
    if (changes.length > FEW) this.#rows = []
    const rows = this.#rows
    for (const { path, file } of changes) {
      const old = this.#byPath.get(path)
      const row = file && { file, cells: this.#columns.map(({ cellOf }) => cellOf(file)) }
      for (let i = 0; i < this.#columns.length; i++) {
        if (old) this.#columns[i]!.count(old.cells[i], -1)
        if (row) this.#columns[i]!.count(row.cells[i], 1)
      }
      if (row) this.#byPath.set(path, row)
      else this.#byPath.delete(path)
      if (rows.length === 0) continue
      if (old) rows.splice(positionIn(rows, old, this.#compare), 1)
      if (!row) continue
      const at = positionIn(rows, row, this.#compare)
      if (at < rows.length || rows.length === this.size - 1) rows.splice(at, 0, row)
    }
    const readings = this.#columns.map(({ reading }) => reading())
    if (!isSameList(readings, this.#readings)) this.#rows = []
    this.#readings = readings
  }

  #first(count: number): Row[] {
    if (count > MOST_PICKED) return [...this.#byPath.values()].sort(this.#compare)
    const rows: Row[] = []
    for (const row of this.#byPath.values()) {
      if (rows.length === count && this.#compare(row, rows[count - 1]!) > 0) continue
      rows.splice(positionIn(rows, row, this.#compare), 0, row)
      if (rows.length > count) rows.pop()
    }
    return rows
  }

  #compare = (a: Row, b: Row): number => {
    let hasValue = this.#columns.length === 0
    for (let i = 0; i < this.#columns.length; i++) {
      const { rankOf, compare } = this.#columns[i]!
      const reading = this.#readings[i]
      const rank = rankOf(a.cells[i], reading)
      const direction = this.#keys[i]!.reverse ? -this.#direction : this.#direction
      const order =
        rank - rankOf(b.cells[i], reading) ||
        (rank < 2 && direction * compare(a.cells[i], b.cells[i], reading))
      if (order) return order
      hasValue ||= rank < 2
    }
    return (hasValue ? this.#direction : 1) * byPath(a.file, b.file)
  }
}
