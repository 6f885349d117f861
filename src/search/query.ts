// Turns a query into hits. The live index and the static one both use this, so they rank alike.
import { excerptOf, type Word } from './excerpt.js'
import { formsOf } from './forms.js'
import { rank, type Ranked, type Reading } from './rank.js'
import type { SearchRequest } from './request.js'
import type { TermIndex } from './termIndex.js'
import type { SearchHit } from './types.js'
import { isUnspaced, isWithin, splitNames, wordsOfQuery } from './words.js'

const MAX_WORDS = 32
const MAX_CORRECTIONS = 8
const LOOSE_WEIGHT = 0.5
/** The little words of Japanese, which no spaces set apart. */
const PARTICLES = /(?<=[\p{sc=Han}\p{sc=Katakana}ー])[のをにはがでとへも]/gu

/** How closely a word must match. Each takes in those before it. `begun` is a word's start, or a part of a name. */
const CLOSENESS = ['exact', 'begun', 'inflected'] as const

/** A short prefix has too many completions to fetch them all. */
const maxEndings = (prefix: string): number =>
  isUnspaced(prefix) ? 200 : ([0, 20, 20, 200][prefix.length] ?? 1000)

async function termsFor<Id>(
  index: TermIndex<Id>,
  word: string,
  isLast: boolean,
  closeness: (typeof CLOSENESS)[number],
): Promise<Word> {
  const mayGoOn = (isLast && closeness !== 'exact') || (word.length === 1 && isUnspaced(word))
  const begun = await index.termsFrom(word, mayGoOn ? maxEndings(word) : 1)
  const forms = closeness === 'inflected' ? formsOf(word, index.languages) : []
  const known = new Set(forms.length > 0 ? await index.vocabulary([...word][0]!) : [])
  return new Map([
    ...forms.filter((form) => known.has(form)).map((form) => [form, LOOSE_WEIGHT] as const),
    ...begun
      .filter((term) => mayGoOn || term === word)
      .map((term) => [term, term === word ? 1 : 0.3 + (0.4 * word.length) / term.length] as const),
  ])
}

async function corrected<Id>(index: TermIndex<Id>, word: string): Promise<Word> {
  if (word.length < 3 || isUnspaced(word) || /^v?[\d.]+$|\+$/.test(word)) return new Map()
  const [first, second] = word
  // Also try the second letter as the first, in case the first two were swapped or the first is extra.
  for (const [letter, edits] of [
    [first!, 1],
    [second!, 1],
    [first!, word.length < 8 ? 0 : 2],
  ] as const) {
    const near = (await index.vocabulary(letter)).filter(
      (term) => term !== word && isWithin(word, term, edits),
    )
    // A longer term shares more letters with the word.
    near.sort((a, b) => b.length - a.length)
    if (near.length > 0) return new Map(near.slice(0, MAX_CORRECTIONS).map((term) => [term, LOOSE_WEIGHT]))
  }
  return new Map()
}

/** The ways to read a query, the closest first. Each is made only if those before it have left room. */
async function* readingsOf<Id>(
  index: TermIndex<Id>,
  query: string,
  hasHits: () => boolean,
): AsyncGenerator<Reading> {
  const lookUp = (typed: readonly string[], closeness: (typeof CLOSENESS)[number]): Promise<Word[]> =>
    Promise.all(typed.map((word, i) => termsFor(index, word, i === typed.length - 1, closeness)))

  async function* asWritten(spellings: readonly string[][]): AsyncGenerator<Reading> {
    for (const closeness of CLOSENESS)
      for (const typed of spellings)
        yield { typed, words: await lookUp(typed, closeness), withParts: closeness !== 'exact' }
  }

  async function* withTypos(typed: readonly string[]): AsyncGenerator<Reading> {
    const known = await lookUp(typed, 'begun')
    if (known.some((word) => word.size === 0))
      yield {
        typed,
        words: await Promise.all(
          known.map((word, i) => (word.size > 0 ? word : corrected(index, typed[i]!))),
        ),
        withParts: true,
      }
    // A typo may have produced another real word.
    if (hasHits() || typed.length === 1) return
    const words = await Promise.all(
      known.map(async (word, i) => new Map([...(await corrected(index, typed[i]!)), ...word])),
    )
    yield { typed, words, withParts: true }
  }

  const wordsOf = (text: string): string[] => wordsOfQuery(text).slice(0, MAX_WORDS)
  const [typed, split] = [wordsOf(query), wordsOf(splitNames(query))]
  if (typed.length === 0) return
  const weighty = wordsOf(query.replace(PARTICLES, ' ')).filter(
    (word) => !index.languages.some(({ little }) => little.includes(word)),
  )
  const hasLittle = weighty.length > 0 && weighty.length < typed.length
  yield* asWritten(split.length > typed.length ? [typed, split] : [typed])
  // Also if some pages have all the words: a long one has "how", "do" and "I" by chance.
  if (hasLittle) {
    yield* asWritten([weighty])
    if (hasHits()) return
  }
  yield* withTypos(typed)
  if (hasLittle && !hasHits()) yield* withTypos(weighty)
}

export async function runSearch<Id>(
  index: TermIndex<Id>,
  { query, limit, under }: SearchRequest,
): Promise<SearchHit[]> {
  const found = new Map<Id, Ranked<Id> & Reading>()
  const isInside = await index.filter(under)
  for await (const reading of readingsOf(index, query.normalize('NFKC'), () => found.size > 0)) {
    for (const one of await rank(index, reading, (id) => isInside(id) && !found.has(id)))
      found.set(one.id, { ...one, ...reading })
    if (found.size >= limit) break
  }
  return Promise.all(
    [...found.values()].slice(0, limit).map(async ({ passage, words }) => {
      const [{ path, url, title }, sections] = await passage()
      return { path, ...(url && { url }), title, ...excerptOf({ path, title }, sections, words) }
    }),
  )
}
