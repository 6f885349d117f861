import type { StandardSchemaV1 } from '@standard-schema/spec'
import { andThen, type Eventually } from '../../store/eventually.js'
import { Fault } from '../../formats/fault.js'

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
    const isAside = (filetype === 'image' || filetype === 'stylesheet') && glob.endsWith('*')
    const hint = isAside
      ? `. The glob "${glob}" took this ${filetype} too: end it in an extension, such as *.md.`
      : ''
    throw new Fault('SCHEMA', `The data does not fit its schema. ${lines.join('; ')}${hint}`)
  })
}
