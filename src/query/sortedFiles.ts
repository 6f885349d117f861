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

/** For up to this many changes, moving memory for each beats sorting again. */
const FEW = 32

/** The matches of a query, kept in its order. */
export class SortedFiles {
  /** Undefined until someone needs the order, as a query that only counts never does. */
  #rows: Row[] | undefined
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
    this.#rows ??= [...this.#byPath.values()].sort(this.#compare)
    return this.#rows.slice(start, end).map(({ file }) => file)
  }

  /** Sets the file at each path, or takes it out. */
  update(changes: readonly (readonly [path: string, file: FileRecord | undefined])[]): void {
    if (changes.length > FEW) this.#rows = undefined
    const rows = this.#rows
    for (const [path, file] of changes) {
      const old = this.#byPath.get(path)
      const row = file && { file, cells: this.#columns.map(({ cellOf }) => cellOf(file)) }
      this.#columns.forEach(({ count }, i) => {
        if (old) count(old.cells[i], -1)
        if (row) count(row.cells[i], 1)
      })
      if (row) this.#byPath.set(path, row)
      else this.#byPath.delete(path)
      if (rows && old) rows.splice(positionIn(rows, old, this.#compare), 1)
      if (rows && row) rows.splice(positionIn(rows, row, this.#compare), 0, row)
    }
    const readings = this.#columns.map(({ reading }) => reading())
    if (!isSameList(readings, this.#readings)) this.#rows = undefined
    this.#readings = readings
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
