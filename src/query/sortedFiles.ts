import { byPath, positionIn } from '../selectors/patchSorted.js'
import {
  compareKeys,
  compareVersions,
  noKinds,
  rankOf,
  readingOf,
  sortValueOf,
  toKey,
  type Key,
  type KindCounts,
  type Reading,
} from '../selectors/sortBy.js'
import type { FileRecord } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { isSameList } from '../util/values.js'
import { sortKeysOf } from './check.js'
import { readAs } from './readAs.js'
import type { FileQuery, SortKey } from './types.js'

interface Row {
  readonly file: FileRecord
  readonly keys: readonly (Key | undefined)[]
}

interface Column {
  keyOf(file: FileRecord): Key | undefined
  readonly direction: number
  /** How the keys are read depends on all of them, as in a collection. */
  readonly counts: KindCounts
  readonly fixedOrder: typeof compareKeys | undefined
}

/** For up to this many changes, moving memory for each beats a pass over the list. */
const FEW = 32

const byText = (a: Key, b: Key): number => naturalOrder(a.value as string, b.value as string)

function toColumn({ key, reverse, as }: SortKey, direction: number): Column {
  function keyOf(file: FileRecord): Key | undefined {
    const written = sortValueOf(file, key)
    // Most keys are plain numbers, which need none of the tests for dates.
    if (!as && Number.isSafeInteger(written) && (written as number) >= 0)
      return { value: written as number, kind: 'other', version: `${written}-~` }
    if (!as) return toKey(written)
    const value = readAs(as, written)
    return value === undefined ? undefined : { value, kind: 'other' }
  }
  return {
    keyOf,
    direction: reverse ? -direction : direction,
    counts: noKinds(),
    fixedOrder: as === 'text' ? byText : undefined,
  }
}

/** The matches of a query, kept in its order. */
export class SortedFiles {
  /** Undefined until someone needs the order, as a query that only counts never does. */
  #rows: Row[] | undefined
  #byPath = new Map<string, Row>()
  #columns: Column[]
  #direction: number
  #readings: Reading[]

  constructor(query: FileQuery) {
    this.#direction = query.reverse ? -1 : 1
    this.#columns = sortKeysOf(query).map((key) => toColumn(key, this.#direction))
    this.#readings = this.#columns.map(() => 'plain')
  }

  get size(): number {
    return this.#byPath.size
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
      const row = file && { file, keys: this.#columns.map(({ keyOf }) => keyOf(file)) }
      this.#columns.forEach(({ counts }, i) => {
        if (old) counts[old.keys[i]?.kind ?? 'none']--
        if (row) counts[row.keys[i]?.kind ?? 'none']++
      })
      if (row) this.#byPath.set(path, row)
      else this.#byPath.delete(path)
      if (rows && old) rows.splice(positionIn(rows, old, this.#compare), 1)
      if (rows && row) rows.splice(positionIn(rows, row, this.#compare), 0, row)
    }
    const readings = this.#columns.map(({ counts }) => readingOf(counts))
    if (!isSameList(readings, this.#readings)) this.#rows = undefined
    this.#readings = readings
  }

  #compare = (a: Row, b: Row): number => {
    let hasKey = this.#columns.length === 0
    for (let i = 0; i < this.#columns.length; i++) {
      const [keyA, keyB, reading, column] = [a.keys[i], b.keys[i], this.#readings[i]!, this.#columns[i]!]
      const compare = column.fixedOrder ?? (reading === 'versions' ? compareVersions : compareKeys)
      const order =
        rankOf(keyA, reading) - rankOf(keyB, reading) || (keyA && column.direction * compare(keyA, keyB!))
      if (order) return order
      if (keyA) hasKey = true
    }
    return (hasKey ? this.#direction : 1) * byPath(a.file, b.file)
  }
}
