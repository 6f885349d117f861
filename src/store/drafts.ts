import { createDraft, current, original } from 'immer'
import { aBoolean, aString, checkOptions } from './checkOptions.js'
import type { Call } from './feed.js'
import type { FileError, FileValue, Recipe } from './types.js'
import { isEqual, isPlain } from './values.js'

/** A change that was not made. `code` is one of the documented ones, or the system's. */
export const refusal = (code: string, path: string, cause: string): Error =>
  Object.assign(new Error(`Cannot change ${path}: ${cause}`), { code, path })

/** Throws for a wrong option. A read-only store never comes here, and so does not ship the check. */
export function checkCall({ type: _type, path: _path, ...rest }: Call): void {
  const { to: _to, content: _content, recipe: _recipe, ...options } = rest as Record<string, unknown>
  checkOptions(options, { replaces: aString, overwrite: aBoolean })
}

/** Equality as files know it: the order of keys does not count. */
export function isSameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => isSameData(item, b[i]))
  if (!isPlain(a) || !isPlain(b)) return isEqual(a, b)
  const keys = Object.keys(a)
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSameData(a[key], b[key]))
  )
}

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

/** What a recipe makes of a file. It edits its draft, or returns another value without touching it. */
export async function applyRecipe(file: FileValue, recipe: Recipe, path: string): Promise<FileValue> {
  const draft = createDraft(file)
  const result = await recipe(draft as Required<FileValue>)
  const edited = current(draft)
  const isReplaced = edited === original(draft) && isPlain(result) && result !== draft && 'data' in result
  return toWritable(isReplaced ? result : edited, path)
}

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms))

/** Someone else's change came in between, so someone always gets on. */
const MOST_TRIES = 300

/** Runs an edit again for as long as it meets a conflict. */
export async function untilUnopposed<T>(edit: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await edit()
    } catch (thrown) {
      if ((thrown as FileError).code !== 'CONFLICT' || tries === MOST_TRIES) throw thrown
      await pause(Math.random() * Math.min(tries, 20))
    }
  }
}
