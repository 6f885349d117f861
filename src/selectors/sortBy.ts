import type { CollectionOptions } from '../store/shape.js'
import type { FileRecord } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { remembered, valueAt } from '../util/values.js'
import { byPath, EMPTY, type List } from './patchSorted.js'
import { toInstant } from './toInstant.js'

const NUMBER = /^-?\d+(?:\.\d+)?$/
const VERSION = /^v?(\d+(?:\.\d+)*)(-[\w.-]+)?(?:\+.*)?$/
const MEANT_AS_DATE = /^(?:\d\d?[-/.]\d\d?[-/.](?:19|20)\d\d\b|\d\d?\/\d\d?\/\d\d\b|\d{4}[-/]\d\d?[-/]\d)/
/** A smaller number is more likely a year or seconds than milliseconds since 1970. */
const EARLIEST_MS = 1e11

export interface Key {
  /** Numbers and instants come before text. */
  readonly value: number | string
  readonly kind: 'date' | 'badDate' | 'version' | 'other'
  /** Text that sorts as a version in natural order, where it could be one. */
  readonly version?: string | false
}

export function toKey(value: unknown): Key | undefined {
  if (value === undefined || value === null || (typeof value !== 'string' && Number.isNaN(Number(value))))
    return undefined
  if (value instanceof Date) return { value: +value, kind: 'date' }
  const text = String(value)
  const instant = toInstant(text)
  if (!Number.isNaN(instant)) return { value: instant, kind: 'date' }
  if (MEANT_AS_DATE.test(text)) return { value: text, kind: 'badDate' }
  // A release comes after its prereleases, and `~` after their names.
  const [, numbers, prerelease = '-~'] = VERSION.exec(text) ?? []
  const isNumber = typeof value !== 'string' || NUMBER.test(text)
  const kind =
    numbers?.includes('.') && !isNumber && (text.startsWith('v') || /\..*\./.test(numbers))
      ? 'version'
      : 'other'
  return {
    value: isNumber ? Number(value) : text,
    kind,
    version: numbers !== undefined && numbers + prerelease,
  }
}

/** What a file has at a key path. Failing that, a field of that exact name, dot included. */
export const sortValueOf = (file: FileRecord, sortBy: string, keys = sortBy.split('.')): unknown =>
  valueAt(file.git && sortBy.startsWith('git.') ? file : file.data, keys) ?? valueAt(file.data, [sortBy])

const keys = new WeakMap<FileRecord, Map<string, Key | undefined>>()

const keyOf = (file: FileRecord, sortBy: string): Key | undefined =>
  remembered(
    remembered(keys, file, () => new Map()),
    sortBy,
    () => toKey(sortValueOf(file, sortBy)),
  )

export function compareKeys({ value: a }: Key, { value: b }: Key): number {
  if (typeof a !== typeof b) return typeof a === 'string' ? 1 : -1
  return a < b ? -1 : a > b ? 1 : 0
}

export const compareVersions = (a: Key, b: Key): number =>
  a.version && b.version
    ? naturalOrder(a.version, b.version)
    : Number(!a.version) - Number(!b.version) || compareKeys(a, b)

/** A collection's order, `reverse` included. Files without the key stay last in both directions. */
export function orderOf({ sortBy, reverse }: CollectionOptions, compare = compareKeys): typeof byPath {
  const direction = reverse ? -1 : 1
  if (typeof sortBy !== 'string') return (a, b) => direction * (sortBy?.(a, b) || byPath(a, b))
  return (a, b) => {
    const [keyA, keyB] = [keyOf(a, sortBy), keyOf(b, sortBy)]
    if (!keyA) return keyB ? 1 : byPath(a, b)
    return keyB ? direction * (compare(keyA, keyB) || byPath(a, b)) : -1
  }
}

export type KindCounts = Record<Key['kind'] | 'none', number>
export const noKinds = (): KindCounts => ({ date: 0, badDate: 0, version: 0, other: 0, none: 0 })

/**
 * What only a whole list shows: that `0.10` is a version, because `0.9.1` is there too; or that a value is a date that
 * cannot be read, because the others are dates.
 */
export type Reading = 'plain' | 'versions' | 'dates'
export const readingOf = ({ date, badDate, version, other }: KindCounts): Reading =>
  date + badDate >= Math.max(1, version + other) ? 'dates' : version > 0 ? 'versions' : 'plain'

/** In both directions, what can be read (0) comes before a date that cannot (1), and then what has no key (2). */
export const rankOf = (key: Key | undefined, reading: Reading): number =>
  key
    ? Number(
        reading === 'dates' &&
          key.kind !== 'date' &&
          !(typeof key.value === 'number' && key.value > EARLIEST_MS),
      )
    : 2

/** Corrects an order by the list's reading. */
export function settleOrder(members: List, options: CollectionOptions): { sorted: List; unreadable: List } {
  const { sortBy } = options
  if (typeof sortBy !== 'string') return { sorted: members, unreadable: EMPTY }
  const counts = noKinds()
  for (const file of members) counts[keyOf(file, sortBy)?.kind ?? 'none']++
  const reading = readingOf(counts)
  const ranks: FileRecord[][] = [[], [], []]
  for (const file of reading === 'versions' ? members.toSorted(orderOf(options, compareVersions)) : members)
    ranks[rankOf(keyOf(file, sortBy), reading)]!.push(file)
  return { sorted: ranks.flat(), unreadable: ranks[1]! }
}
