import { freeze } from 'immer'
import type { Untyped } from './untyped.js'

export type Plain = Record<string, unknown>

export function isPlain(value: unknown): value is Plain {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null
}

export const isContainer = (value: unknown): value is Plain | unknown[] =>
  Array.isArray(value) || isPlain(value)

/** The indexes of a list, or the keys of a map. */
export const keysOf = (container: object): Iterable<string | number> =>
  Array.isArray(container) ? container.keys() : Object.keys(container)

/** An object in which any name, `__proto__` too, is an ordinary key. */
export const dictionary = <T>(): Record<string, T> => Object.create(null) as Record<string, T>

/** Assignment that treats `__proto__` as a key. */
export function setOwn(target: object, key: string, value: unknown): void {
  if (key !== '__proto__') (target as Plain)[key] = value
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true })
}

/** A frozen copy with more fields. Made by spreading, each copy would get a hidden class of its own in V8. */
export const extend = <T extends object, U extends object>(base: T, fields: U): Readonly<T & U> =>
  Object.freeze(Object.assign({}, base, fields))

/** Follows own keys only, so that no path reaches a prototype. */
export function valueAt(value: unknown, keys: readonly (string | number)[]): unknown {
  for (const key of keys) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined
    value = (value as Plain)[key]
  }
  return value
}

/** A mutable copy of arrays, plain objects and dates, with `leaf` applied to all other values. */
export function copy<T>(value: T, leaf?: (value: unknown) => unknown): T {
  if (Array.isArray(value)) return value.map((item: unknown) => copy(item, leaf)) as T
  if (value instanceof Date) return new Date(value) as T
  if (!isPlain(value)) return leaf ? (leaf(value) as T) : value
  const result = {}
  for (const key of Object.keys(value)) setOwn(result, key, copy(value[key], leaf))
  return result as T
}

/** Freezes deeply, in one pass. Returns false, and stops, where the value nests deeper than `depth`. */
export function seal(value: unknown, depth = Infinity): boolean {
  if (typeof value !== 'object' || value === null) return true
  if (depth === 0) return false
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) {
      const item: unknown = value[i]
      if (typeof item === 'object' && !seal(item, depth - 1)) return false
    }
  } else if (isPlain(value)) {
    for (const key in value) {
      const item = value[key]
      if (typeof item === 'object' && !seal(item, depth - 1)) return false
    }
  } else {
    // Class instances may keep working state, so only what immer knows how to freeze is frozen.
    freeze(value, true)
    return true
  }
  Object.freeze(value)
  return true
}

/** Deep equality in which the order of keys counts, as it does for anyone who lists them. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => isEqual(item, b[i]))
  }
  if (a instanceof Date) return b instanceof Date && Object.is(a.getTime(), b.getTime())
  if (!isPlain(a) || !isPlain(b)) return isEqualInstance(a as Untyped, b as Untyped)
  const keys = Object.keys(a)
  const others = Object.keys(b)
  return keys.length === others.length && keys.every((key, i) => key === others[i] && isEqual(a[key], b[key]))
}

/** Equality as it is stored in a file: the order of keys does not count, and a date equals its ISO text. */
export function isSameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => isSameData(item, b[i]))
  if (a instanceof Date) return isSameData(a.toJSON(), b)
  if (b instanceof Date) return a === b.toJSON()
  if (!isPlain(a) || !isPlain(b)) return typeof a === 'object' && isEqual(a, b)
  const keys = Object.keys(a)
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSameData(a[key], b[key]))
  )
}

/** Instances count as equal only if their class exposes all of their state, as a Set or a URL does. */
function isEqualInstance(a: Untyped, b: Untyped): boolean {
  if (typeof a !== 'object' || !a || a.constructor !== b?.constructor) return false
  if (a instanceof Set || a instanceof Map || a instanceof Uint8Array) return isEqual([...a], [...b])
  return (a instanceof URL || a instanceof RegExp) && String(a) === String(b)
}

export const isSameList = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, i) => Object.is(item, b[i]))

export const toError = (thrown: unknown): Error =>
  thrown instanceof Error ? thrown : new Error(String(valueAt(thrown, ['message']) ?? thrown))

export const cannotLoad = (path: string, cause: unknown): Error =>
  new Error(`Cannot load ${path}: ${toError(cause).message}`, { cause })

export const cannotRender = (path: string, cause: unknown): Error =>
  new Error(`Cannot render ${path}: ${toError(cause).message}`, { cause })

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}

/** Every string in a value, at any depth. */
export const textsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : isContainer(value) ? Object.values(value).flatMap(textsIn) : []

/** The cached value for a key, which is made if there is none. */
export function remembered<Key, T>(
  cache: { get(key: Key): T | undefined; set(key: Key, value: T): unknown },
  key: Key,
  make: () => T,
): T {
  let value = cache.get(key)
  if (value === undefined) cache.set(key, (value = make()))
  return value
}

export const isSameBytes = (a: Uint8Array, b: Uint8Array): boolean =>
  globalThis.Buffer
    ? Buffer.compare(a, b) === 0
    : a.length === b.length && a.every((byte, i) => byte === b[i])
