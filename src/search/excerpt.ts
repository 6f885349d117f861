import { fileNameOf, type Label, type Passage } from './document.js'
import type { SearchHit } from './types.js'
import { eachWord, wordsOfQuery } from './words.js'

const EXCERPT_CHARS = 160
const LEAD_CHARS = 40

/** The terms that match one word of a query, with their weights. */
export type Word = ReadonlyMap<string, number>

type Words = readonly Word[]

interface Match {
  readonly word: number
  readonly start: number
  readonly end: number
}

function matchesIn(text: string, words: Words): Match[] {
  const matches: Match[] = []
  eachWord(text, (term, start, end) => {
    const word = words.findIndex((terms) => terms.has(term))
    if (word >= 0) matches.push({ word, start, end })
  })
  return matches.sort((a, b) => a.start - b.start)
}

/** How many of a query's words follow the one before them in a text, with at most a few signs between. */
export function togetherIn(text: string, words: Words): number {
  const matches = matchesIn(text, words)
  const follows = ({ word, start }: Match, before: Match | undefined): boolean =>
    before?.word === word - 1 && /^[^\p{L}\p{N}]{0,3}$/u.test(text.slice(before.end, start))
  return wordsIn(matches.filter((match, i) => follows(match, matches[i - 1])))
}

const wordsIn = (matches: readonly Match[]): number => new Set(matches.map(({ word }) => word)).size

export const hasAllWords = (text: string, words: Words): boolean =>
  wordsIn(matchesIn(text, words)) === words.length

/** The first item with the most points. */
function best<T>(items: readonly T[], pointsOf: (item: T, at: number) => number): T | undefined {
  const points = items.map(pointsOf)
  return items[points.indexOf(points.reduce((a, b) => Math.max(a, b), 0))]
}

/** Moves a cut back to a space, if one is near, and never splits a character. */
function cutNear(text: string, at: number): number {
  if (at <= 0 || at >= text.length) return Math.max(0, Math.min(at, text.length))
  const space = text.lastIndexOf(' ', at)
  return at - space < 20 ? space + 1 : at - (/[\udc00-\udfff]/.test(text[at]!) ? 1 : 0)
}

/** Chooses the section of a passage that fits the words best, and cuts the text around them. */
export function excerptOf(
  { path, title }: Label,
  passage: Passage,
  words: Words,
): Pick<SearchHit, 'anchor' | 'excerpt' | 'matches'> {
  const [anchor, heading, body] = best(passage, ([, head, text]) => {
    const inHeading = matchesIn(head, words)
    const together = Math.max(togetherIn(head, words), togetherIn(text, words))
    // Of two headings with all the words, the one that has no others.
    const isWhole = wordsIn(inHeading) === wordsOfQuery(head).length && inHeading.length > 0
    return (
      4 * wordsIn([...inHeading, ...matchesIn(text, words)]) +
      2 * (wordsIn(inHeading) + together) +
      Number(isWhole)
    )
  }) ?? ['', '', '']
  const inHeading = wordsIn(matchesIn(heading, words))
  const name = fileNameOf(path)
  const isByName =
    matchesIn(`${title} ${heading} ${body}`, words).length === 0 && matchesIn(name, words).length > 0
  const text = [isByName ? name : (inHeading > 0 || !body) && heading, body].filter(Boolean).join(': ')
  const all = matchesIn(text, words)
  const first = best(all, ({ start }, at) =>
    wordsIn(all.slice(at, at + 40).filter(({ end }) => end < start + EXCERPT_CHARS - 2 * LEAD_CHARS)),
  )
  const from = cutNear(text, (first?.start ?? 0) - LEAD_CHARS)
  const to = cutNear(text, from + EXCERPT_CHARS)
  const lead = from > 0 ? '…' : ''
  const matches: [number, number][] = []
  for (const { start, end } of all) {
    if (start < from || end > to) continue
    const range: [number, number] = [start - from + lead.length, end - from + lead.length]
    // Pairs of characters overlap.
    if (range[0] <= (matches.at(-1)?.[1] ?? -1)) matches.at(-1)![1] = Math.max(range[1], matches.at(-1)![1])
    else matches.push(range)
  }
  const excerpt = lead + text.slice(from, to).trimEnd() + (to < text.length ? '…' : '')
  return { ...(anchor && !isByName && (first || inHeading > 0) && { anchor }), excerpt, matches }
}
