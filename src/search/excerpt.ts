import type { SearchHit } from './types.js'
import type { Passage } from './document.js'
import { eachWord } from './words.js'

const EXCERPT_CHARS = 160
const LEAD_CHARS = 40

type Words = readonly ReadonlyMap<string, unknown>[]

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
  return matches
}

const wordsIn = (matches: readonly Match[]): number => new Set(matches.map(({ word }) => word)).size

/** The first item with the most points. */
function best<T>(items: readonly T[], pointsOf: (item: T, at: number) => number): T | undefined {
  const points = items.map(pointsOf)
  return items[points.indexOf(points.reduce((a, b) => Math.max(a, b), 0))]
}

/** Moves a cut back to a space, if one is near, and never splits a character. */
function cutNear(text: string, at: number): number {
  if (at <= 0 || at >= text.length) return Math.max(0, Math.min(at, text.length))
  const space = text.lastIndexOf(' ', at)
  return space > 0 && at - space < 20 ? space + 1 : at - (/[\udc00-\udfff]/.test(text[at]!) ? 1 : 0)
}

/** Chooses the section of a passage that fits the words best, and cuts the text around them. */
export function excerptOf(passage: Passage, words: Words): Pick<SearchHit, 'anchor' | 'excerpt' | 'matches'> {
  const [anchor, heading, body] = best(passage, ([, title, text]) => {
    const inHeading = matchesIn(title, words)
    return 2 * wordsIn([...inHeading, ...matchesIn(text, words)]) + wordsIn(inHeading)
  }) ?? ['', '', '']
  const inHeading = wordsIn(matchesIn(heading, words))
  const text = inHeading > 0 || !body ? (body ? `${heading}: ${body}` : heading) : body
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
    if (range[0] <= (matches.at(-1)?.[1] ?? -1)) matches.at(-1)![1] = range[1]
    else matches.push(range)
  }
  const excerpt = lead + text.slice(from, to).trimEnd() + (to < text.length ? '…' : '')
  return { ...(anchor && (first || inHeading > 0) && { anchor }), excerpt, matches }
}
