import type { Store } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import { useEffect, useState } from 'react'
import type { Keys } from './drafts'

/** The part of JSON Schema that chooses a control. */
export interface Schema {
  type?: string
  format?: string
  enum?: unknown[]
  const?: unknown
  default?: unknown
  minimum?: number
  required?: string[]
  properties?: Record<string, Schema>
  items?: Schema
  anyOf?: Schema[]
}

/** A field that may also be null is edited as its other type. */
function withoutNull(schema: Schema | undefined): Schema | undefined {
  const others = schema?.anyOf?.filter(({ type }) => type !== 'null')
  if (others?.every((one) => 'const' in one)) return { enum: others.map((one) => one.const) }
  return others?.length === 1 ? others[0] : schema
}

const schemaAt = (schema: Schema | undefined, keys: Keys): Schema | undefined =>
  keys.reduce(
    (one, key) => withoutNull(typeof key === 'number' ? one?.items : one?.properties?.[key]),
    schema,
  )

/** The schema of one value in a file. Undefined until it has come, and where there is none. */
export function useSchema(path: string | undefined, keys: Keys): Schema | undefined {
  const store = useStore()
  const [schema, setSchema] = useState<Schema>()
  useEffect(() => void (path && store.schemaOf(path).then(setSchema, () => {})), [store, path])
  return schemaAt(schema, keys)
}

/** A value that is likely to pass. Text starts as the file's name. */
function firstValue(given: Schema, name: string): unknown {
  const schema = withoutNull(given)!
  const chosen = schema.default ?? schema.const ?? schema.enum?.[0]
  if (chosen !== undefined) return chosen
  if (schema.format === 'date') return new Date().toLocaleDateString('sv')
  if (schema.format === 'date-time') return new Date().toISOString()
  if (schema.type === 'number' || schema.type === 'integer') return Math.max(0, schema.minimum ?? 0)
  if (schema.type === 'boolean') return false
  if (schema.type === 'array') return []
  if (schema.type !== 'object') return name
  return Object.fromEntries(
    (schema.required ?? []).map((key) => [key, firstValue(schema.properties?.[key] ?? {}, name)]),
  )
}

/** Writes a new file, with the fields that its schema requires. */
export async function writeNew(store: Store, path: string): Promise<{ version: string }> {
  const isJson = /\.json[c5]?$/i.test(path)
  const schema: Schema | undefined = await store.schemaOf(path)
  if (!schema?.required?.length) return store.write(path, isJson ? '{}\n' : '')
  const data = firstValue(schema, /([^/]*?)(?:\.\w+)?$/.exec(path)![1]!) as object
  return store.write(path, { data }).catch((error: Error & { code?: string }) => {
    if (error.code !== 'SCHEMA') throw error
    // No guess passes for an address, for example. The fields are there all the same, to be corrected.
    const assign = /\.toml$/i.test(path) ? ' = ' : ': '
    const fields = Object.entries(data)
      .map(([key, value]) => `${key}${assign}${JSON.stringify(value)}\n`)
      .join('')
    const isPage = !/\.(?:ya?ml|toml)$/i.test(path)
    return store.write(
      path,
      isJson ? `${JSON.stringify(data, null, 2)}\n` : isPage ? `---\n${fields}---\n` : fields,
    )
  })
}
