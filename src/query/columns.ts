import {
  compareKeys,
  compareVersions,
  noKinds,
  rankOf,
  readingOf,
  sortValueOf,
  toKey,
  type Key,
} from '../selectors/sortBy.js'
import type { FileRecord } from '../store/types.js'
import type { Untyped } from '../util/untyped.js'
import {
  compareReadings,
  countReadings,
  isReadable,
  noReadings,
  readingsOf,
  sortedAs,
  type Readings,
} from './readAs.js'
import type { SortKey } from './types.js'

/** One sort key. How its values are read can depend on all of them, so it counts them. */
export interface Column<Cell = Untyped> {
  cellOf(file: FileRecord): Cell | undefined
  count(cell: Cell | undefined, step: number): void
  /** How the counted values are read. When it changes, they must be sorted again. */
  reading(): string
  /** Cells with a higher rank come later in both directions. From 2 on, they have no value. */
  rankOf(cell: Cell | undefined, reading: Untyped): number
  compare(a: Cell, b: Cell, reading: Untyped): number
}

function asInCollection(path: string): Column<Key> {
  const [counts, keys] = [noKinds(), path.split('.')]
  return {
    cellOf(file) {
      const value = sortValueOf(file, path, keys)
      // Most keys are plain numbers, which need none of the tests for dates.
      return Number.isSafeInteger(value) && (value as number) >= 0
        ? { value: value as number, kind: 'other', version: `${value}-~` }
        : toKey(value)
    },
    count: (key, step) => void (counts[key?.kind ?? 'none'] += step),
    reading: () => readingOf(counts),
    rankOf,
    compare: (a, b, reading) => (reading === 'versions' ? compareVersions(a, b) : compareKeys(a, b)),
  }
}

function readFromText(path: string, as: NonNullable<SortKey['as']>): Column<Readings> {
  const counts = noReadings()
  return {
    cellOf: (file) => readingsOf(sortValueOf(file, path)),
    count: (readings, step) => countReadings(counts, readings, step),
    reading: () => (as === 'auto' ? sortedAs(counts) : as),
    rankOf: (readings, way) => (isReadable(readings, way) ? 0 : 2),
    compare: compareReadings,
  }
}

export const toColumn = ({ key, as }: SortKey): Column => (as ? readFromText(key, as) : asInCollection(key))
