import { FIELDS, lengthOfClass, sizeClassOf, type Use } from './document.js'
import { ENGINE_OPTIONS, MiniSearch } from './engine.js'

/** A document's terms, by field. */
type Terms = readonly ReadonlyMap<string, Use>[]

const lengthOf = (uses: Terms[number] | undefined): number =>
  uses ? lengthOfClass(sizeClassOf(uses.size)) : 0

/** MiniSearch's own `add` and `remove` walk its tree for every word of a page. This visits only the changed terms. */
export class LiveEngine extends MiniSearch {
  #totalLengths = FIELDS.map(() => 0)
  /** The tree's entries again: its lookups are slow where a node has thousands of children, as in Chinese. */
  #byTerm = new Map<string, Map<number, Map<number, number>>>()

  constructor() {
    super(ENGINE_OPTIONS)
  }

  termsFrom(prefix: string): string[] {
    return [...this._index.atPrefix(prefix).keys()].sort()
  }

  /** A new document has no `before`, and a removed one has no `after`. */
  update(path: string, before: Terms | undefined, after: Terms | undefined): void {
    const id = this._idToShortId.get(path) ?? this._nextId++
    for (const field of FIELDS.keys()) {
      const [old, now] = [before?.[field], after?.[field]]
      for (const term of old?.keys() ?? []) if (!now?.has(term)) this.#removeTerm(term, field, id)
      for (const [term, { count }] of now ?? [])
        if (old?.get(term)?.count !== count) this.#setCount(term, field, id, count)
      this.#totalLengths[field]! += lengthOf(now) - lengthOf(old)
    }
    if (after) {
      this._idToShortId.set(path, id)
      this._documentIds.set(id, path)
      this._fieldLength.set(id, after.map(lengthOf))
    } else {
      this._idToShortId.delete(path)
      this._documentIds.delete(id)
      this._fieldLength.delete(id)
    }
    this._documentCount = this._documentIds.size
    this._avgFieldLength = this.#totalLengths.map((total) => total / this._documentCount)
  }

  #setCount(term: string, field: number, id: number, count: number): void {
    let fields = this.#byTerm.get(term)
    if (!fields) this.#byTerm.set(term, (fields = this._index.fetch(term, () => new Map())))
    if (!fields.get(field)?.set(id, count)) fields.set(field, new Map([[id, count]]))
  }

  #removeTerm(term: string, field: number, id: number): void {
    const fields = this.#byTerm.get(term)!
    const counts = fields.get(field)!
    counts.delete(id)
    if (counts.size === 0) fields.delete(field)
    if (fields.size > 0) return
    this.#byTerm.delete(term)
    this._index.delete(term)
  }
}
