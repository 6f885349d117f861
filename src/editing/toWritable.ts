import type { Untyped } from '../util/untyped.js'
import { isContainer, isPlain, keysOf, setOwn } from '../util/values.js'
import type { FileValue } from './types.js'
import { writeError } from './writeError.js'

export const FILE_PARTS = ['data', 'content', 'slots'] as const

/** Whether a value has some of the parts of a file, and nothing else. */
export function isFileValue(value: unknown): value is FileValue {
  const keys = isPlain(value) ? Object.keys(value) : []
  return keys.length > 0 && keys.every((key) => (FILE_PARTS as readonly string[]).includes(key))
}

/** Leaves out the keys that are `undefined`, and copies only what has one. Refuses what no text file can hold. */
export function toWritable({ data, content, slots }: FileValue, path: string): FileValue {
  const field: (string | number)[] = []
  function visit(value: Untyped): unknown {
    if (
      value === null ||
      typeof value === 'string' ||
      typeof value === 'number' ||
      typeof value === 'boolean'
    )
      return value
    if (value instanceof Date && value.toJSON()) return value
    if (!isContainer(value)) {
      const kind = value instanceof Date ? 'an invalid Date' : (value?.constructor?.name ?? value)
      throw writeError(
        'UNWRITABLE',
        path,
        `${field.join('.')} is ${kind}, and a file holds only text, numbers, dates, lists and maps.`,
      )
    }
    let result: Untyped = value
    for (const key of keysOf(value)) {
      const item = (value as Untyped)[key]
      if (typeof item === 'string' || typeof item === 'number') continue
      const isDropped = item === undefined && typeof key === 'string'
      field.push(key)
      const written = isDropped ? undefined : visit(item)
      field.pop()
      if (!isDropped && Object.is(written, item)) continue
      if (result === value) result = Array.isArray(value) ? [...value] : { ...value }
      if (isDropped) delete result[key]
      else setOwn(result, String(key), written)
    }
    return result
  }
  return visit({ data, content, slots }) as FileValue
}
