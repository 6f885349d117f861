import { valueAt } from './values.js'

const INDEX = /^\d+$/

function collect(value: unknown, keys: readonly string[], at: number, found: unknown[]): void {
  const key = keys[at]
  if (key === undefined) found.push(value)
  else if (Array.isArray(value) && !INDEX.test(key))
    for (const item of value) collect(Array.isArray(item) ? undefined : item, keys, at, found)
  else collect(valueAt(value, [key]), keys, at + 1, found)
}

/** Gives what a key path leads to: one value, or one for each item of the lists on its way. A missing one is undefined. */
export type KeyPath = (data: unknown) => unknown[]

/** Compiles a path such as `roles.type`. A field of that exact name, dot included, wins. */
export function toKeyPath(path: string): KeyPath {
  const [keys, whole] = [path.split('.'), [path]]
  return (data) => {
    // The usual case. A list that grows takes several times the memory.
    if (keys.length === 1 && !Array.isArray(data)) return [valueAt(data, keys)]
    const found: unknown[] = []
    collect(data, keys.length > 1 && Object.hasOwn(Object(data), path) ? whole : keys, 0, found)
    return found
  }
}

/** The value at a key path or, if the path passes through a list, a list of them. */
export function pickAt(data: unknown, path: string): unknown {
  const keys = Object.hasOwn(Object(data), path) ? [path] : path.split('.')
  const found = toKeyPath(path)(data)
  const passesList = keys.some((key, i) => !INDEX.test(key) && Array.isArray(valueAt(data, keys.slice(0, i))))
  return passesList ? found : found[0]
}

/** The values at a key path that can serve as ids, as text. */
export const idsAt = (keyPath: KeyPath, data: unknown): string[] =>
  keyPath(data)
    .flat()
    .flatMap((value) =>
      value instanceof Date
        ? value.toJSON()
        : value === undefined || typeof value === 'object'
          ? []
          : String(value),
    )
