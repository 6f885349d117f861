// Turns a query into hits. The live index and the static one both use this, so they rank alike.

import type { Eventually } from '../util/eventually.js'
import type { SearchHit } from './types.js'
import type { Label, Passage } from './document.js'
import { excerptOf } from './excerpt.js'
import type { SearchRequest } from './request.js'
import { isUnspaced, isWithin, wordsOfQuery } from './words.js'

/** An index, as a query needs it. Ids sort as their paths do. */
export interface TermIndex<Id> {
  /** The first terms with this prefix, in sorted order. */
  termsFrom(prefix: string, most: number): Eventually<string[]>
  /** Every term with this first letter. */
  vocabulary(letter: string): Eventually<string[]>
  scores(term: string): Eventually<Map<Id, number>>
  filter(folder: string): Eventually<(id: Id) => boolean>
  /** The passages in whose headings, and in whose text, a document has a term that `scores` was asked about. */
  places(id: Id, term: string): readonly [headings: number, text: number]
  passage(id: Id, at: number): Eventually<readonly [Label, Passage]>
}

/** The terms that match one word of the query, with their weights. */
type Word = ReadonlyMap<string, number>

const MAX_WORDS = 32
const MAX_CORRECTIONS = 8
const CORRECTED_WEIGHT = 0.5

/** A short prefix has too many completions to fetch them all. */
const maxEndings = (prefix: string): number =>
  isUnspaced(prefix) ? 200 : ([0, 20, 20, 200][prefix.length] ?? 1000)

async function asTyped<Id>(index: TermIndex<Id>, word: string, isLast: boolean): Promise<Word> {
  const mayGoOn = isLast || (word.length === 1 && isUnspaced(word))
  const terms = await index.termsFrom(word, mayGoOn ? maxEndings(word) : 1)
  return new Map(
    terms
      .filter((term) => mayGoOn || term === word)
      .map((term) => [term, term === word ? 1 : 0.3 + (0.4 * word.length) / term.length]),
  )
}

async function corrected<Id>(index: TermIndex<Id>, word: string): Promise<Word> {
  if (word.length < 3 || isUnspaced(word) || /^\d+$/.test(word)) return new Map()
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
    if (near.length > 0)
      return new Map(near.slice(0, MAX_CORRECTIONS).map((term) => [term, CORRECTED_WEIGHT]))
  }
  return new Map()
}

/** The documents that have every word, the best first. */
async function rank<Id>(index: TermIndex<Id>, words: readonly Word[], under: string): Promise<Id[]> {
  if (words.some((word) => word.size === 0)) return []
  async function scoresOf(word: Word): Promise<Map<Id, number>> {
    const best = new Map<Id, number>()
    const all = await Promise.all(Array.from(word.keys(), (term) => index.scores(term)))
    for (const [i, weight] of [...word.values()].entries())
      for (const [id, score] of all[i]!) best.set(id, Math.max(best.get(id) ?? 0, score * weight))
    return best
  }
  const [scores, isInside] = await Promise.all([Promise.all(words.map(scoresOf)), index.filter(under)])
  return [...scores[0]!.keys()]
    .filter((id) => isInside(id) && scores.every((one) => one.has(id)))
    .map((id) => ({ id, score: scores.reduce((sum, one) => sum + one.get(id)!, 0) }))
    .sort((a, b) => b.score - a.score || (a.id < b.id ? -1 : 1))
    .map(({ id }) => id)
}

/** The first passage with the most words. One in a heading counts for more. */
function bestPassage<Id>(index: TermIndex<Id>, id: Id, words: readonly Word[]): number {
  const points = new Array<number>(30).fill(0)
  for (const word of words) {
    const places = Array.from(word.keys(), (term) => index.places(id, term))
    const has = (field: 0 | 1, at: number): boolean => places.some((one) => (one[field] >> at) & 1)
    points.forEach((_, at) => (points[at]! += has(0, at) ? 3 : has(1, at) ? 2 : 0))
  }
  return points.indexOf(Math.max(...points))
}

export async function runSearch<Id>(
  index: TermIndex<Id>,
  { query, limit, under }: SearchRequest,
): Promise<SearchHit[]> {
  const typed = wordsOfQuery(query).slice(0, MAX_WORDS)
  if (typed.length === 0) return []
  const known = await Promise.all(typed.map((word, i) => asTyped(index, word, i === typed.length - 1)))
  let words = await Promise.all(known.map((word, i) => (word.size > 0 ? word : corrected(index, typed[i]!))))
  let ids = await rank(index, words, under)
  // A typo may have produced another real word.
  if (ids.length === 0 && typed.length > 1 && words.every((word) => word.size > 0)) {
    words = await Promise.all(
      words.map(async (word, i) => new Map([...(await corrected(index, typed[i]!)), ...word])),
    )
    ids = await rank(index, words, under)
  }
  return Promise.all(
    ids.slice(0, limit).map(async (id) => {
      const [{ path, url, title }, passage] = await index.passage(id, bestPassage(index, id, words))
      return { path, ...(url && { url }), title, ...excerptOf(passage, words) }
    }),
  )
}
