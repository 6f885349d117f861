import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'
import { quietly } from '../util/eventually.js'
import { valueAt } from '../util/values.js'

/** JSON Schema has no dates, and Zod would throw for one. In a file, a date is text. */
const FOR_ZOD = {
  unrepresentable: 'any',
  override({ zodSchema, jsonSchema }: Record<string, object>): void {
    if (valueAt(zodSchema, ['_zod', 'def', 'type']) === 'date')
      Object.assign(jsonSchema!, { type: 'string', format: 'date' })
  },
}

/** What a schema accepts, as JSON Schema. Undefined where its library cannot say. */
export function toJsonSchema(schema: StandardSchemaV1 | undefined): unknown {
  const { jsonSchema, vendor } = (schema?.['~standard'] ?? {}) as Partial<StandardJSONSchemaV1.Props>
  const libraryOptions = vendor === 'zod' ? FOR_ZOD : undefined
  return quietly(() => jsonSchema?.input({ target: 'draft-2020-12', libraryOptions }))
}
