import { eachWord, wordsOfQuery } from './words.js'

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

/** `parts` has the parts of names in code, and the words of the file's name. */
export const FIELDS = ['title', 'headings', 'text', 'parts'] as const
export const FIELD = { title: 0, headings: 1, text: 2, parts: 3 }

/** The term of a whole title or heading. No word starts as it does. */
export const wholeKey = (words: readonly string[]): string => `=${words.join(' ').slice(0, 80)}`
export const isWholeKey = (term: string): boolean => term[0] === '='

/** An index page goes by its folder's name. */
export const fileNameOf = (path: string): string =>
  /([^/]*?)(?:\/(?:_?index|readme))?(?:\.\w+)?$/i.exec(path)![1]!

/** How often a term occurs in a field, and a bit for each passage that contains it. */
export interface Use {
  count: number
  passages: number
}

/** Higher counts hardly change a score, and would make the shards larger. */
export const MAX_USES = 15

/** The terms of each of `FIELDS`. */
export function termsOf({ path, title, passages }: SearchDocument): Map<string, Use>[] {
  const fields = FIELDS.map(() => new Map<string, Use>())
  function count(field: number, term: string, bit: number): void {
    const use = fields[field]!.get(term)
    if (!use) return void fields[field]!.set(term, { count: 1, passages: bit })
    use.count = Math.min(use.count + 1, MAX_USES)
    use.passages |= bit
  }
  function add(field: number, text: string, bit: number): void {
    eachWord(text, (term, _start, _end, isPart) => count(isPart ? FIELD.parts : field, term, bit))
    const words = field === FIELD.title || field === FIELD.headings ? wordsOfQuery(text) : []
    if (words.length > 0) count(field, wholeKey(words), bit)
  }
  add(FIELD.title, title, 0)
  add(FIELD.parts, fileNameOf(path), 0)
  passages.forEach((passage, i) => {
    for (const [, heading, text] of passage) {
      add(FIELD.headings, heading, 1 << i)
      add(FIELD.text, text, 1 << i)
    }
  })
  // A document that has the word itself needs no part to be found.
  for (const term of fields[FIELD.parts]!.keys())
    if (fields[FIELD.text]!.has(term)) fields[FIELD.parts]!.delete(term)
  return fields
}

/** A field's length is rounded up to a power of 1.5. Every shard holds it, so most edits must leave it as it is. */
export const sizeClassOf = (terms: number): number => Math.ceil(Math.log(terms || 1) / Math.log(1.5))

export const lengthOfClass = (sizeClass: number): number => Math.ceil(1.5 ** sizeClass)
