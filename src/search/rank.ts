// Orders the documents that match all words of a query equally closely.
import { remembered } from '../util/values.js'
import { FIELD, FIELDS, wholeKey, type Label, type Passage } from './document.js'
import { hasAllWords, togetherIn, type Word } from './excerpt.js'
import type { TermIndex } from './termIndex.js'

/** One way to match a query. */
export interface Reading {
  readonly typed: readonly string[]
  /** For each typed word. */
  readonly words: readonly Word[]
  /** Whether the parts of names count. */
  readonly withParts: boolean
}

export interface Ranked<Id> {
  readonly id: Id
  passage(): Promise<readonly [Label, Passage]>
}

const ALL_FIELDS = [...FIELDS.keys()]
/** By field: title, headings, text, parts. */
const WEIGHTS = [3, 3, 1, 1]
/** BM25+, with the usual values. */
const [K, B, DELTA] = [1.2, 0.7, 0.5]
/** What a score is multiplied by if the words stand together, and again if they are a whole heading. */
const [TOGETHER, WHOLE_HEADING] = [5, 2]
/** The index has no positions, so the text of the best documents is read to see whether the words stand together. */
const READ_CLOSELY = 10
const MOST_HEADINGS = 20

/** Where a document has a word: its score, and for headings and for the rest a bit for each passage. */
interface Match {
  score: number
  headings: number
  text: number
  isInTitle: boolean
}

async function matchesOf<Id>(
  index: TermIndex<Id>,
  word: Word,
  fields: readonly number[],
): Promise<Map<Id, Match>> {
  const matches = new Map<Id, Match>()
  const all = await Promise.all(Array.from(word.keys(), (term) => index.postings(term)))
  for (const [i, weight] of [...word.values()].entries()) {
    const sums = new Map<Id, number>()
    for (const field of fields) {
      const postings = all[i]![field] ?? []
      const rarity = Math.log(1 + (index.count - postings.length + 0.5) / (postings.length + 0.5))
      for (const [id, count, length, passages] of postings) {
        const share = (count * (K + 1)) / (count + K * (1 - B + (B * length) / index.averageLengths[field]!))
        sums.set(id, (sums.get(id) ?? 0) + WEIGHTS[field]! * rarity * (DELTA + share))
        const match = remembered(matches, id, () => ({ score: 0, headings: 0, text: 0, isInTitle: false }))
        match.score = Math.max(match.score, sums.get(id)! * weight)
        match[field === FIELD.headings ? 'headings' : 'text'] |= passages
        match.isInTitle ||= field === FIELD.title
      }
    }
  }
  return matches
}

/** The first passage with the most matches. One in a heading counts for more. */
function bestPassage(matches: readonly (Match | undefined)[]): number {
  const points = Array.from({ length: 30 }, (_, at) =>
    matches.reduce(
      (sum, one) => sum + (!one ? 0 : (one.headings >> at) & 1 ? 3 : ((one.text >> at) & 1) * 2),
      0,
    ),
  )
  return points.indexOf(Math.max(...points))
}

const shareAPassage = (matches: readonly Match[]): boolean =>
  matches.reduce((bits, one) => bits & (one.isInTitle ? -1 : one.headings | one.text), -1) !== 0

/** A page that was asked for by its title opens at its top, whichever section repeats the words. */
const topOf = ([label, passage]: readonly [Label, Passage]): [Label, Passage] => [
  label,
  [['', passage[0]?.[1] ?? '', passage.find(([, , text]) => text)?.[2] ?? '']],
]

/**
 * The kinds of hit, in their order. `titledAsName` has the title `createApi` for `create api`. `named` has the words only
 * as a name in code, and `apart` only in different sections.
 */
const KIND = { titled: 0, titledAsName: 1, near: 2, named: 3, apart: 4 }

/** The documents that have every word, the best first. */
export async function rank<Id>(
  index: TermIndex<Id>,
  { typed, words, withParts }: Reading,
  admits: (id: Id) => boolean,
): Promise<Ranked<Id>[]> {
  if (words.some((word) => word.size === 0)) return []
  const lookUp = (terms: readonly string[], fields: readonly number[]): Promise<Map<Id, Match>> =>
    matchesOf(index, new Map(terms.map((term) => [term, 1])), fields)
  // `dry-run` and `dryRun` have the term `dryrun`.
  const pairs = typed.slice(1).map((word, i) => typed[i] + word)
  // The last word of a heading may be still to be typed.
  const headings =
    withParts && pairs.length > 0 ? await index.termsFrom(wholeKey(typed), MOST_HEADINGS) : [wholeKey(typed)]
  const [byWord, byPair, titled, titledAsName, headed] = await Promise.all([
    Promise.all(
      words.map((word) => matchesOf(index, word, ALL_FIELDS.slice(0, withParts ? undefined : FIELD.parts))),
    ),
    Promise.all(pairs.map((pair) => lookUp([pair], ALL_FIELDS))),
    lookUp([wholeKey(typed)], [FIELD.title]),
    lookUp([wholeKey([typed.join('')])], [FIELD.title]),
    lookUp(headings, [FIELD.headings]),
  ])
  const inAll = (maps: readonly Map<Id, Match>[]): Id[] =>
    [...(maps[0]?.keys() ?? [])].filter((id) => admits(id) && maps.every((one) => one.has(id)))
  const named = new Set(inAll(await Promise.all(pairs.map((pair) => lookUp([pair], [FIELD.parts])))))

  const found = Array.from(new Set([...inAll(byWord), ...named, ...inAll([titledAsName])]), (id) => {
    const [own, joined] = [byWord, byPair].map((maps) => maps.flatMap((one) => one.get(id) ?? [])) as [
      Match[],
      Match[],
    ]
    const hasAll = own.length === words.length
    const isNear = hasAll && (pairs.length === 0 || named.has(id) || shareAPassage(own))
    const byTitle = titled.has(id) ? KIND.titled : titledAsName.has(id) ? KIND.titledAsName : undefined
    // A pair stands for both of its words.
    const matches = [...own, ...joined, ...joined, headed.get(id)]
    return {
      id,
      kind: byTitle ?? (isNear ? KIND.near : hasAll ? KIND.apart : KIND.named),
      score:
        [...own, ...joined].reduce((sum, { score }) => sum + score, 0) * (headed.has(id) ? WHOLE_HEADING : 1),
      together: pairs.length > 0 ? (headed.has(id) ? 1 : joined.length / pairs.length) : 0,
      passage: async () =>
        byTitle === undefined ? index.passage(id, bestPassage(matches)) : topOf(await index.passage(id, 0)),
    }
  })
  const total = ({ score, together }: (typeof found)[number]): number =>
    score * (1 + (TOGETHER - 1) * together)
  const sorted = (): typeof found =>
    found.sort((a, b) => a.kind - b.kind || total(b) - total(a) || (a.id < b.id ? -1 : 1))
  // A name can rise only above the documents that have been read.
  const toRead =
    pairs.length === 0 ? 0 : found.some(({ kind }) => kind === KIND.named) ? 3 * READ_CLOSELY : READ_CLOSELY
  await Promise.all(
    sorted()
      .slice(0, toRead)
      .map(async (one) => {
        const [{ title }, passage] = await one.passage()
        for (const text of [title, ...passage.flatMap(([, heading, body]) => [heading, body])])
          one.together = Math.max(one.together, togetherIn(text, words) / pairs.length)
        const isInOneSection = passage.some(([, heading, body]) =>
          hasAllWords(`${title} ${heading} ${body}`, words),
        )
        if (one.kind === KIND.near && one.together === 0 && passage.length > 1 && !isInOneSection)
          one.kind = KIND.apart
      }),
  )
  return sorted()
}
