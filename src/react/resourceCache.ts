import type { Store } from '../api/store.js'
import { changesBetween } from '../store/changes.js'
import type { RecordChange } from '../store/types.js'
import type { Eventually } from '../util/eventually.js'
import { remembered } from '../util/values.js'
import { Resource } from './resource.js'

/** How many resources are kept after their components unmount, for the back button. */
const MAX_KEPT = 20
/** One that was never mounted, as on a server, may still belong to a suspended render that will be retried. */
const UNUSED_MS = 30_000

export interface ResourceLoader<T> {
  load(): Eventually<T>
  /** What to show until `load` has resolved. */
  readonly cached?: T | undefined
  dependsOn(change: RecordChange): boolean
}

interface Kept {
  readonly resource: Resource<unknown>
  readonly dependsOn: ResourceLoader<unknown>['dependsOn']
  usedAt?: number
}

/** A store's resources, the least recently used first, and the keys of those whose components have gone. */
const caches = new WeakMap<Store, [Map<string, Kept>, Set<string>]>()

function createCache(store: Store): [Map<string, Kept>, Set<string>] {
  const resources = new Map<string, Kept>()
  store.subscribe((state, previous) => {
    // A first rendering waits for the scan.
    const changes = previous.status === 'scanning' ? [] : changesBetween(previous, state)
    for (const { resource, dependsOn } of resources.values()) if (changes.some(dependsOn)) resource.expire()
  })
  return [resources, new Set()]
}

/** One resource per store and key, for as long as it is used. */
export function resourceOf<T>(
  store: Store,
  parts: unknown[],
  createLoader: () => ResourceLoader<T>,
): Resource<T> {
  const [resources, unmounted] = remembered(caches, store, () => createCache(store))
  const [key, now] = [JSON.stringify(parts), Date.now()]
  const evict = (one: string): unknown => resources.get(one)?.resource.isUsed || resources.delete(one)
  function onUnmounted(): void {
    for (const oldest of unmounted.add(key))
      if (unmounted.size > MAX_KEPT && unmounted.delete(oldest)) evict(oldest)
  }

  const kept = remembered(resources, key, (): Kept => {
    const { load, cached, dependsOn } = createLoader()
    return { resource: new Resource<unknown>(load, cached, onUnmounted), dependsOn }
  })
  resources.delete(key)
  unmounted.delete(key)
  for (const [other, { usedAt }] of resources) {
    if (now - usedAt! < UNUSED_MS) break
    evict(other)
  }
  kept.usedAt = now
  resources.set(key, kept)
  return kept.resource as Resource<T>
}
