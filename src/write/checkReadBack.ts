import type { FileValue } from '../editing/types.js'
import { unwritable, type Fault } from '../formats/fault.js'
import type { Untyped } from '../util/untyped.js'
import { isPlain, isSameData, toError } from '../util/values.js'

/** Describes the first field that would be read back with another value. */
function describeMisreading(meant: Untyped, read: Untyped, keys: readonly string[] = []): string {
  const areAlike = [meant, read].every(isPlain) || [meant, read].every(Array.isArray)
  const key = areAlike
    ? Object.keys({ ...meant, ...read }).find((one) => !isSameData(meant[one], read[one]))
    : undefined
  if (key !== undefined) return describeMisreading(meant[key], read[key], [...keys, key])
  const show = (value: unknown): string => JSON.stringify(value)?.slice(0, 60) ?? 'nothing'
  return `${keys.join('.')} would be read back as ${show(read)}, and the draft has ${show(meant)} there.`
}

const hasAliases = (text: string): boolean => /^[ \t-]*<<: |(?:^[ \t]*-|:) &\S/m.test(text)

/** The error for a new text that does not parse. */
export function unreadable(thrown: unknown, oldText: string): Fault {
  const { message } = toError(thrown)
  const isAlias = hasAliases(oldText) && /"\*|unidentified alias/.test(message)
  return unwritable(
    isAlias ? 'a YAML alias would be left without its anchor above it.' : `with this change, ${message}`,
  )
}

/** Rejects a new text that would not be read back as the values that it was made from. */
export function checkReadBack(meant: FileValue, read: FileValue, oldText: string): void {
  // A page that was given no data, text or slots has empty ones.
  const isBlank = (value: unknown): boolean => value === '' || isSameData({}, value)
  const expected = {
    ...Object.fromEntries(Object.entries(read).filter(([, value]) => isBlank(value))),
    ...meant,
  }
  if (isSameData(read, expected)) return
  const cause = hasAliases(oldText)
    ? 'A YAML alias or merge key may tie it to another value: change both.'
    : 'The format cannot represent this value.'
  throw unwritable(`${describeMisreading(expected, read)} ${cause}`)
}
