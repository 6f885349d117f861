import { remembered } from '../util/values.js'
import { FIELDS, lengthOfClass, MAX_USES, sizeClassOf, type Use } from './document.js'
import { languagesOf } from './languages.js'
import type { Posting, TermIndex } from './termIndex.js'

/** A document's terms, by field. */
type Terms = readonly ReadonlyMap<string, Use>[]

const COUNTS = MAX_USES + 1
const pack = (use: Use | undefined): number => (use ? use.passages * COUNTS + use.count : 0)

const lengthOf = (uses: Terms[number] | undefined): number =>
  uses ? lengthOfClass(sizeClassOf(uses.size)) : 0

/** The terms of an index in memory. An update visits only those that have changed. */
export class LiveTerms {
  /** By term, field and path: a use as one number, which takes less memory than an object. */
  #uses = new Map<string, Map<string, number>[]>()
  #lengths = new Map<string, number[]>()
  #totalLengths = FIELDS.map(() => 0)
  /** By their first letter. They are sorted when a query asks for them. */
  #vocabulary = new Map<string, { readonly terms: Set<string>; sorted?: string[] }>()

  get statistics(): Pick<TermIndex<string>, 'count' | 'averageLengths' | 'languages'> {
    const count = this.#lengths.size
    const languages = languagesOf(this.#uses, [...this.#vocabulary.keys()].join(''))
    return { count, averageLengths: this.#totalLengths.map((total) => total / count), languages }
  }

  startingWith(letter: string): readonly string[] {
    const list = this.#vocabulary.get(letter)
    return list ? (list.sorted ??= [...list.terms].sort()) : []
  }

  postings(term: string): Posting<string>[][] {
    return FIELDS.map((_name, field) =>
      Array.from(this.#uses.get(term)?.[field] ?? [], ([path, use]) => [
        path,
        use % COUNTS,
        this.#lengths.get(path)![field]!,
        Math.floor(use / COUNTS),
      ]),
    )
  }

  /** A new document has no `before`, and a removed one has no `after`. */
  update(path: string, before: Terms | undefined, after: Terms | undefined): void {
    for (const field of FIELDS.keys()) {
      const [old, now] = [before?.[field], after?.[field]]
      for (const term of old?.keys() ?? []) if (!now?.has(term)) this.#remove(term, field, path)
      for (const [term, use] of now ?? [])
        if (pack(old?.get(term)) !== pack(use)) this.#set(term, field, path, pack(use))
      this.#totalLengths[field]! += lengthOf(now) - lengthOf(old)
    }
    if (after) this.#lengths.set(path, after.map(lengthOf))
    else this.#lengths.delete(path)
  }

  #set(term: string, field: number, path: string, use: number): void {
    const fields = remembered(this.#uses, term, () => (this.#list(term, 'add'), []))
    ;(fields[field] ??= new Map()).set(path, use)
  }

  #remove(term: string, field: number, path: string): void {
    const fields = this.#uses.get(term)!
    fields[field]!.delete(path)
    if (fields.some((paths) => paths.size > 0)) return
    this.#uses.delete(term)
    this.#list(term, 'delete')
  }

  #list(term: string, change: 'add' | 'delete'): void {
    const [letter] = term
    const terms = this.#vocabulary.get(letter!)?.terms ?? new Set<string>()
    terms[change](term)
    if (terms.size > 0) this.#vocabulary.set(letter!, { terms })
    else this.#vocabulary.delete(letter!)
  }
}
