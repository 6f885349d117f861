import { refusal } from '../refusal.js'
import type { FileValue } from '../types.js'
import { isPlain } from '../values.js'

/** A copy without the keys that are `undefined`. Refuses what no text file can hold, and names the field. */
export function toWritable(file: FileValue, path: string): FileValue {
  function visit(value: unknown, field: string): unknown {
    if (Array.isArray(value)) return Array.from(value, (item, i) => visit(item, `${field}.${i}`))
    if (isPlain(value))
      return Object.fromEntries(
        Object.entries(value).flatMap(([key, item]) =>
          item === undefined ? [] : [[key, visit(item, `${field}.${key}`)]],
        ),
      )
    if (value === null || ['string', 'number', 'boolean'].includes(typeof value)) return value
    throw refusal(
      'UNWRITABLE',
      path,
      `${field.slice(1)} is ${value?.constructor?.name ?? value}, and a file holds only text, numbers, lists and maps.`,
    )
  }
  const { data, content, slots } = file
  return visit({ data, content, slots }, '') as FileValue
}
