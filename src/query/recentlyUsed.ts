const KEPT = 32

/** A cache that keeps its latest values, and older ones for as long as something else holds them. */
export class RecentlyUsed<Value extends object> {
  #all = new Map<string, WeakRef<Value>>()
  #latest = new Set<Value>()
  #collected = new FinalizationRegistry<string>((key) => this.#all.get(key)?.deref() ?? this.#all.delete(key))

  get(key: string, make: () => Value): Value {
    let value = this.#all.get(key)?.deref()
    if (!value) {
      this.#all.set(key, new WeakRef((value = make())))
      this.#collected.register(value, key)
    }
    this.#latest.delete(value)
    if (this.#latest.add(value).size > KEPT) this.#latest.delete(this.#latest.values().next().value!)
    return value
  }
}
