import type { StandardSchemaV1 } from '@standard-schema/spec'
import { aString } from '../util/checkOptions.js'
import { lazy } from '../util/eventually.js'
import { isPlain, valueAt } from '../util/values.js'
import type { SchemaSource } from './paths.js'

const library = /* @__PURE__ */ lazy(() => import('./compile.js'))

/**
 * A validator for the option `schemas`, from a JSON Schema of draft 4 to 2020-12. A path starts at the folder of the
 * file that is checked or, with a leading `/`, at the root. Defaults are not filled in.
 * @example schemas: { 'people/**': jsonSchema('/schemas/person.json') }
 */
export function jsonSchema<Data = unknown>(schema: SchemaSource): StandardSchemaV1<Data> {
  if (!isPlain(schema) && typeof schema !== 'boolean' && !aString[1](schema))
    throw new TypeError('jsonSchema needs a schema, or the path of a file with one.')
  // A store does not call this: it compiles the schema itself, with its own files.
  const compiled = lazy(async () =>
    (await library()).compileSchema(schema, (path) =>
      Promise.reject(new Error(`${path} can be read only by a store.`)),
    ),
  )
  const validate = async (data: unknown): Promise<StandardSchemaV1.Result<Data>> => {
    const issues = (await compiled()).check(data)
    return issues.length > 0 ? { issues } : { value: data as Data }
  }
  return Object.assign(
    { '~standard': { version: 1 as const, vendor: 'contexter-store', validate } },
    { jsonSchemaSource: schema },
  )
}

/** What was given to `jsonSchema`. Undefined for any other validator. */
export const schemaSourceOf = (validator: unknown): SchemaSource | undefined =>
  valueAt(validator, ['jsonSchemaSource']) as SchemaSource | undefined
