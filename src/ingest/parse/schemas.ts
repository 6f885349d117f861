import type { StandardSchemaV1 } from '@standard-schema/spec'
import { Fault } from '../../formats/fault.js'
import { andThen, type Eventually } from '../../store/eventually.js'
import { isPlain, valueAt } from '../../store/values.js'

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
