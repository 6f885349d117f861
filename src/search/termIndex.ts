import type { Eventually } from '../util/eventually.js'
import type { Label, Passage } from './document.js'
import type { Language } from './forms.js'

/** A document that has a term in one field: how often, how long that field is, and a bit for each passage with it. */
export type Posting<Id> = readonly [id: Id, count: number, length: number, passages: number]

/** An index, as a query needs it. Ids sort as their paths do. */
export interface TermIndex<Id> {
  readonly count: number
  /** For each of `FIELDS`. */
  readonly averageLengths: readonly number[]
  readonly languages: readonly Language[]
  /** The first terms with this prefix, in sorted order. */
  termsFrom(prefix: string, most: number): Eventually<string[]>
  /** Every term with this first letter. */
  vocabulary(letter: string): Eventually<readonly string[]>
  /** For each of `FIELDS`. It is empty for a term that no document has. */
  postings(term: string): Eventually<readonly (readonly Posting<Id>[])[]>
  filter(folder: string): Eventually<(id: Id) => boolean>
  passage(id: Id, at: number): Eventually<readonly [Label, Passage]>
}
