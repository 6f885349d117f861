// The config's relations and its collections with functions cannot be bundled. The wrapper runs them, and stores the results.

import type { CollectionOptions, DerivedOptions, Query, Relation } from '../../store/shape.js'
import type { State } from '../../store/state.js'
import type { FileRecord } from '../../store/types.js'
import type { Untyped } from '../../util/untyped.js'
import { isContainer, isPlain } from '../../util/values.js'

export interface Computed {
  /** By path, then by name: each value as JSON. */
  readonly relations: Readonly<Record<string, Readonly<Record<string, string>>>>
  readonly collections: Readonly<
    Record<string, { readonly paths: readonly string[]; readonly metadata?: string }>
  >
}

/**
 * Encodes a value as JSON, with references in place of records and paths. Throws if the value would not survive that.
 */
export function storeValue(state: State, value: unknown): string {
  const isPath = (path: Untyped): boolean =>
    typeof path?.full === 'string' && state.files.get(path.full)?.path.relative === path.relative
  return JSON.stringify([value], function (key, item: Untyped) {
    const own = this[key]
    if (own?.ui && isPath(own.path)) return { '\0record': own.path.relative }
    if (isPath(own)) return { '\0path': own.relative }
    if (own instanceof Date) return { '\0date': String(own.getTime()) }
    if (own === undefined || (typeof own === 'number' && !Number.isFinite(own)))
      return { '\0named': String(own) }
    if (own === null || isContainer(own) || ['string', 'number', 'boolean'].includes(typeof own)) return item
    throw new TypeError(`it holds a ${typeof own === 'object' ? own.constructor?.name : typeof own}`)
  })
}

function restoreValue(json: string, get: Query['get']): unknown {
  const restore = (item: Untyped): unknown => {
    if (Array.isArray(item)) return item.map(restore)
    if (!isPlain(item)) return item
    const {
      '\0record': record,
      '\0path': path,
      '\0date': date,
      '\0named': named,
    } = item as Record<string, string | undefined>
    if (record ?? path) return record ? get(record) : get(path!)?.path
    if (date ?? named)
      return date ? new Date(Number(date)) : named === 'undefined' ? undefined : Number(named)
    return Object.fromEntries(Object.entries(item).map(([key, one]) => [key, restore(one)]))
  }
  return restore(JSON.parse(json)[0])
}

/** The options with relations and collections that give the stored results. */
export function withComputed(
  derived: DerivedOptions,
  computed: Computed,
  typeOf: (path: string) => string,
): DerivedOptions {
  const relations = { ...derived.relations }
  for (const [path, values] of Object.entries(computed.relations)) {
    const type = typeOf(path)
    for (const name of Object.keys(values).filter((one) => !relations[type]?.[one])) {
      const relation: Relation = (file, query) => {
        const json = computed.relations[file.path.relative]?.[name]
        return json && restoreValue(json, query.get)
      }
      relations[type] = { ...relations[type], [name]: relation }
    }
  }
  const collections = Object.entries(computed.collections).map(
    ([name, { paths, metadata }]): [string, CollectionOptions] => {
      const places = new Map(paths.map((path, i) => [path, i]))
      const placeOf = ({ path }: FileRecord): number => places.get(path.relative) ?? -1
      return [
        name,
        {
          ...(paths.length > 0 && { pattern: (path) => places.has(path) }),
          filterBy: (file) => placeOf(file) >= 0,
          sortBy: (a, b) => placeOf(a) - placeOf(b),
          metadata: metadata && (restoreValue(metadata, () => undefined) as CollectionOptions['metadata']),
        },
      ]
    },
  )
  return {
    ...(Object.keys(relations).length > 0 && { relations }),
    collections: { ...Object.fromEntries(collections), ...derived.collections },
  }
}
