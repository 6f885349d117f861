import { useStatus, useStore } from 'contexter-store/react'
import { useEffect, useState } from 'react'
import { keepAsking } from '../keepAsking'
import { rights } from '../rights'
import type { Keys } from './drafts'

/** The part of JSON Schema that chooses a control. */
export interface Schema {
  title?: string
  description?: string
  type?: string | string[]
  format?: string
  enum?: unknown[]
  const?: unknown
  default?: unknown
  maxLength?: number
  required?: string[]
  properties?: Record<string, Schema>
  items?: Schema
  anyOf?: Schema[]
  oneOf?: Schema[]
  allOf?: Schema[]
  $ref?: string
  /** At the top: the fields that hold ids of other files. */
  'x-references'?: Record<string, Reference>
}

export interface Reference {
  in: string
  by?: string
}

/** Follows `$ref`, joins `allOf`, and reads a field that may also be null as its other type. */
export function simplify(given: Schema | undefined, root: Schema): Schema {
  const { $ref, allOf, anyOf, oneOf, ...own } = given ?? {}
  const keys = $ref
    ?.split('/')
    .slice(1)
    .map((key) => decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~'))
  const target = keys?.reduce<unknown>((value, key) => Object(value)[key], root) as Schema | undefined
  const choices = (anyOf ?? oneOf)?.filter(({ type }) => type !== 'null') ?? []
  const parts = [target ?? [], allOf ?? [], choices.length === 1 ? choices : []]
    .flat()
    .map((one) => simplify(one, root))
  if (choices.length > 1 && choices.every((one) => 'const' in one)) own.enum = choices.map((one) => one.const)
  if ('const' in own) own.enum = [own.const]
  const types = [own.type ?? []].flat().filter((type) => type !== 'null')
  if (Array.isArray(own.type)) own.type = types.length === 1 ? types[0] : undefined
  return [...parts, own].reduce((all, one) => ({
    ...all,
    ...one,
    properties: (all.properties ?? one.properties) && { ...all.properties, ...one.properties },
    required: [...(all.required ?? []), ...(one.required ?? [])],
  }))
}

export const schemaAt = (root: Schema | undefined, keys: Keys): Schema | undefined =>
  root &&
  keys.reduce<Schema>(
    (one, key) => simplify(typeof key === 'number' ? one.items : one.properties?.[key], root),
    simplify(root, root),
  )

/** A file's schema, where it has one and may be edited. `version` makes it ask again. */
export function useSchema(
  path: string | undefined,
  version?: unknown,
): { schema?: Schema; isKnown: boolean } {
  const store = useStore()
  const isLive = useStatus() === 'ready'
  const [found, setFound] = useState<{ path: string; schema?: Schema }>()
  useEffect(() => {
    if (!path || !rights.edit || !isLive) return
    return keepAsking(
      () => store.schemaOf(path),
      (schema) => setFound({ path, schema }),
      ({ code }) => code !== 'DISCONNECTED' && setFound((last) => (last?.path === path ? last : { path })),
    )
  }, [store, path, version, isLive])
  return found && found.path === path ? { schema: found.schema, isKnown: true } : { isKnown: !rights.edit }
}
