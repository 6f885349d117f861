const NONE: ReadonlySet<never> = new Set()

/** A set of values for each key. A key without values takes no memory. */
export class MultiMap<Key, Value> {
  #sets = new Map<Key, Set<Value>>()

  get = (key: Key): ReadonlySet<Value> => this.#sets.get(key) ?? NONE

  keys = (): Iterable<Key> => this.#sets.keys()

  add(key: Key, value: Value): void {
    this.#sets.set(key, (this.#sets.get(key) ?? new Set<Value>()).add(value))
  }

  delete(key: Key, value: Value): void {
    const set = this.#sets.get(key)
    if (set?.delete(value) && set.size === 0) this.#sets.delete(key)
  }
}
