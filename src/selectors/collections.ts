import { collectionsOf, type DerivedOptions, type Shape } from '../store/shape.js'
import type { RecordChange } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { smallGlob } from '../util/smallGlob.js'
import { remembered } from '../util/values.js'
import { CollectionBuilder, namesIn, type BuiltCollection } from './collection.js'
import type { Folder } from './tree.js'

export type Collections = ReadonlyMap<string, BuiltCollection>

/** Keeps one store's collections: the declared ones, and those that exist while a file's data names them. */
export class CollectionSet {
  #declared = new Map<string, CollectionBuilder>()

  constructor(private shape: Shape) {
    for (const [name, options] of collectionsOf(shape)) {
      this.#declared.set(name, new CollectionBuilder(name, options, shape.glob!))
    }
  }

  /** Returns `old` itself when no collection changed. */
  patch(old: Collections, changes: readonly RecordChange[], tree: Folder): Collections {
    const updates = new Map<string, BuiltCollection>()
    for (const [name, builder] of this.#declared)
      updates.set(name, builder.build(old.get(name), changes, tree))
    for (const [name, relevant] of this.#byUndeclaredName(changes)) {
      updates.set(
        name,
        new CollectionBuilder(name, {}, this.shape.glob!).build(old.get(name), relevant, tree),
      )
    }
    if ([...updates].every(([name, built]) => built === old.get(name))) return old
    const kept = [...new Map([...old, ...updates])].filter(
      ([name, { members }]) => members.length > 0 || this.#declared.has(name),
    )
    return new Map(kept.sort(([a], [b]) => naturalOrder(a, b)))
  }

  #byUndeclaredName(changes: readonly RecordChange[]): Map<string, RecordChange[]> {
    const groups = new Map<string, RecordChange[]>()
    for (const change of changes) {
      const old = namesIn(change.before)
      const fresh = namesIn(change.after)
      if (old.length + fresh.length === 0) continue
      for (const name of new Set([...old, ...fresh]))
        if (!this.#declared.has(name)) remembered(groups, name, (): RecordChange[] => []).push(change)
    }
    return groups
  }
}

/** A store's options, with the code that keeps collections. */
export const withCollections = (options: DerivedOptions): Partial<Shape> => ({
  ...options,
  glob: smallGlob,
  Collections: CollectionSet,
})
