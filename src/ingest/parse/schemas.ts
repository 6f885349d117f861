import type { StandardSchemaV1 } from '@standard-schema/spec'
import { andThen, type Eventually } from '../../formats/eventually.js'
import { Fault } from '../../formats/fault.js'
import { toMatcher, type Glob } from '../../store/pattern.js'

/** Gives the first schema whose glob matches a path. */
export function schemaFinder(
  schemas: Record<string, StandardSchemaV1>,
  glob: Glob,
): (relative: string) => StandardSchemaV1 | undefined {
  const compiled = Object.entries(schemas).map(
    ([pattern, schema]) => [toMatcher(pattern, glob), schema] as const,
  )
  return (relative) => compiled.find(([matches]) => matches(relative))?.[1]
}

/** The validator's output, or a fault that names each bad field. */
export function validate(schema: StandardSchemaV1, data: unknown): Eventually<unknown> {
  return andThen(schema['~standard'].validate(data), (result) => {
    if (!result.issues) return result.value
    const lines = Array.from(result.issues, ({ path = [], message }) => {
      const field = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step)).join('.')
      return field ? `${field}: ${message}` : message
    })
    throw new Fault('SCHEMA', `The data does not fit its schema. ${lines.join('; ')}`)
  })
}
