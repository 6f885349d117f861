import type { StandardSchemaV1 } from '@standard-schema/spec'
import { Fault } from '../../formats/fault.js'
import { andThen, type Eventually } from '../../util/eventually.js'
import { isPlain, valueAt } from '../../util/values.js'
import { ORDER_FIELDS } from '../../links/orderFields.js'
import type { FileError } from '../../store/types.js'

/** The validator's output, or a fault that names each bad field. */
export function validate(
  [glob, schema]: [string, StandardSchemaV1],
  data: unknown,
  filetype: string,
): Eventually<unknown> {
  return andThen(schema['~standard'].validate(data), (result) => {
    if (!result.issues) return result.value
    const lines = Array.from(result.issues, ({ path = [], message }) => {
      const field = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step)).join('.')
      return field ? `${field}: ${message}` : message
    })
    const isUnintendedMatch = (filetype === 'image' || filetype === 'stylesheet') && glob.endsWith('*')
    const hint = isUnintendedMatch
      ? `. The glob "${glob}" took this ${filetype} too: end it in an extension, such as *.md.`
      : ''
    throw new Fault('SCHEMA', `The data does not fit its schema. ${lines.join('; ')}${hint}`)
  })
}

/** A schema's output, with the fields that it dropped from its input. A filter must see `draft`, named or not. */
export function withDropped(output: unknown, input: unknown): unknown {
  if (output === input || !isPlain(output) || !isPlain(input)) return output
  const kept = Object.entries(output).map(([key, value]) => [key, withDropped(value, valueAt(input, [key]))])
  return { ...input, ...Object.fromEntries(kept) }
}

/** Without its order field, a page silently takes another place in the navigation. */
export function warnOfDroppedOrder(page: { data?: unknown; warnings?: FileError[] }, input: unknown): void {
  const isIn = (data: unknown) => (keys: string[]) => Number.isFinite(valueAt(data, keys))
  const field = ORDER_FIELDS.find(isIn(input))?.join('.')
  if (!field || ORDER_FIELDS.some(isIn(page.data))) return
  const message = `The schema drops "${field}", so the navigation is not sorted by it. Add it to the schema.`
  page.warnings = [...(page.warnings ?? []), { code: 'ORDER', message }]
}
