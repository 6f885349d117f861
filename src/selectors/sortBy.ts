import type { CollectionOptions } from '../store/shape.js'
import type { FileRecord } from '../store/types.js'
import { valueAt } from '../store/values.js'
import { byPath } from './patchSorted.js'

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[Tt ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?([Zz]|[+-]\d\d(?::?\d\d)?)?)?$/
const NUMBER = /^-?\d+(?:\.\d+)?$/

/** Numbers and instants come before text, and a missing key last. */
type Key = number | string | undefined

function toKey(value: unknown): Key {
  if (value === undefined || value === null) return undefined
  if (typeof value !== 'string') return Number.isNaN(Number(value)) ? undefined : Number(value)
  if (NUMBER.test(value)) return Number(value)
  const [, day, time = '00:00', zone = 'Z'] = ISO_DATE.exec(value) ?? []
  // Without a zone it is UTC, so that the order is the same on every machine.
  const offset = zone.length === 1 ? 'Z' : `${zone.slice(0, 3)}:${zone.slice(3).replace(':', '') || '00'}`
  const instant = day ? Date.parse(`${day}T${time}${offset}`) : NaN
  return Number.isNaN(instant) ? value : instant
}

function compareKeys(a: number | string, b: number | string): number {
  if (typeof a !== typeof b) return typeof a === 'string' ? 1 : -1
  return a < b ? -1 : a > b ? 1 : 0
}

/** A collection's order, `reverse` included. Files without the key stay last in both directions. */
export function orderOf({ sortBy, reverse }: CollectionOptions): typeof byPath {
  const direction = reverse ? -1 : 1
  if (typeof sortBy !== 'string') return (a, b) => direction * (sortBy?.(a, b) || byPath(a, b))

  const path = sortBy.split('.')
  const keys = new WeakMap<FileRecord, Key>()
  const keyOf = (file: FileRecord): Key => {
    if (!keys.has(file)) keys.set(file, toKey(valueAt(file.data, path)))
    return keys.get(file)
  }
  return (a, b) => {
    const [keyA, keyB] = [keyOf(a), keyOf(b)]
    if (keyA === undefined) return keyB === undefined ? byPath(a, b) : 1
    return keyB === undefined ? -1 : direction * (compareKeys(keyA, keyB) || byPath(a, b))
  }
}
