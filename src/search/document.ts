import { eachWord } from './words.js'

/** Text under one heading. A long one is cut into several sections, of which only the first has the `heading`. */
export type Section = readonly [anchor: string, heading: string, text: string]

/** About 2,000 characters of a file: what a visitor fetches to show one hit. */
export type Passage = readonly Section[]

export interface Label {
  readonly path: string
  readonly url?: string | undefined
  readonly title: string
}

/** What is searched of one file. */
export interface SearchDocument extends Label {
  readonly passages: readonly Passage[]
}

export const FIELDS = ['title', 'headings', 'text'] as const

/** How often a term occurs in a field, and a bit for each passage that contains it. */
export interface Use {
  count: number
  passages: number
}

/** Higher counts hardly change a score, and would make the shards larger. */
const MAX_USES = 15

/** The terms of each of `FIELDS`. */
export function termsOf({ title, passages }: SearchDocument): Map<string, Use>[] {
  const fields = FIELDS.map(() => new Map<string, Use>())
  function add(field: number, text: string, bit: number): void {
    const uses = fields[field]!
    eachWord(text, (term) => {
      const use = uses.get(term)
      if (!use) return void uses.set(term, { count: 1, passages: bit })
      use.count = Math.min(use.count + 1, MAX_USES)
      use.passages |= bit
    })
  }
  add(0, title, 0)
  passages.forEach((passage, i) => {
    for (const [, heading, text] of passage) {
      add(1, heading, 1 << i)
      add(2, text, 1 << i)
    }
  })
  return fields
}

/** A field's length is rounded up to a power of 1.5. Every shard holds it, so most edits must leave it as it is. */
export const sizeClassOf = (terms: number): number => Math.ceil(Math.log(terms || 1) / Math.log(1.5))

export const lengthOfClass = (sizeClass: number): number => Math.ceil(1.5 ** sizeClass)
