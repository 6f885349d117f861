import type { Store } from '../api/store.js'
import type { State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import type { Eventually } from '../util/eventually.js'
import { Resource } from './resource.js'

/** How many views are kept after their components unmount, for the back button. */
const MAX_KEPT = 20
/** A view that was never mounted, as on a server, may still belong to a suspended render that will be retried. */
const UNUSED_MS = 30_000

export interface ResourceLoader<T> {
  load(): Eventually<T>
  /** What to show until `load` has resolved. */
  first?(): T | undefined
  /** Whether a change of this file can change the view. `previous` is given for an update. By default any can. */
  reads?(file: FileRecord, previous: FileRecord | undefined): unknown
}

interface Cached extends ResourceLoader<unknown> {
  readonly view: Resource<unknown>
  usedAt?: number
  expiredIn?: State
}

/** A store's views, the least recently used first, and the keys of those whose components have gone. */
const caches = new WeakMap<Store, [Map<string, Cached>, Set<string>]>()

function createCache(store: Store): Map<string, Cached> {
  const views = new Map<string, Cached>()
  for (const event of ['adding', 'updating', 'deleting'] as const)
    store.on(event, (file, previous) => {
      const state = store.getState()
      for (const cached of views.values()) {
        // Once per commit, however many files it holds.
        if (cached.expiredIn === state) continue
        if (cached.reads && !cached.reads(file, event === 'updating' ? previous : undefined)) continue
        cached.expiredIn = state
        cached.view.expire()
      }
    })
  return views
}

/** One view per store and key, for as long as it is used. */
export function resourceOf<T>(store: Store, parts: unknown[], source: ResourceLoader<T>): Resource<T> {
  if (!caches.has(store)) caches.set(store, [createCache(store), new Set()])
  const [views, unmounted] = caches.get(store)!
  const [key, now] = [JSON.stringify(parts), Date.now()]
  const evict = (one: string): unknown => views.get(one)?.view.isUsed || views.delete(one)
  function onUnmounted(): void {
    for (const oldest of unmounted.add(key))
      if (unmounted.size > MAX_KEPT && unmounted.delete(oldest)) evict(oldest)
  }

  const cached: Cached = views.get(key) ?? {
    ...source,
    view: new Resource<unknown>(source.load, source.first?.(), onUnmounted),
  }
  views.delete(key)
  unmounted.delete(key)
  for (const [other, { usedAt }] of views) {
    if (now - usedAt! < UNUSED_MS) break
    evict(other)
  }
  cached.usedAt = now
  views.set(key, cached)
  return cached.view as Resource<T>
}
