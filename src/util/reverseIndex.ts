const NONE: ReadonlySet<never> = new Set()

/** Knows each item's keys, and finds the items that have a key. A key without items takes no memory. */
export class ReverseIndex<Key, Item> {
  #items = new Map<Key, Set<Item>>()
  #keys = new Map<Item, readonly Key[]>()

  get = (key: Key): ReadonlySet<Item> => this.#items.get(key) ?? NONE

  has = (key: Key): boolean => this.#items.has(key)

  /** The keys that are in use. */
  keys = (): Iterable<Key> => this.#items.keys()

  keysOf = (item: Item): readonly Key[] => this.#keys.get(item) ?? []

  /** Replaces an item's keys. With none, the item is forgotten. */
  set(item: Item, keys: readonly Key[]): void {
    for (const key of this.keysOf(item)) {
      const items = this.#items.get(key)
      if (items?.delete(item) && items.size === 0) this.#items.delete(key)
    }
    for (const key of keys) this.#items.set(key, (this.#items.get(key) ?? new Set<Item>()).add(item))
    if (keys.length > 0) this.#keys.set(item, keys)
    else this.#keys.delete(item)
  }
}
