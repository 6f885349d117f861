import { groupBy, isContainer, keysOf } from '../../util/values.js'
import type { Previous } from '../plugin.js'
import type { Place } from './change.js'
import { lineEnd, lineStart, type Region } from './lines.js'
import type { Locate } from './located.js'
import type { Guess } from './matchScalars.js'
import type { Plan } from './plan.js'

/** What the check needs of a format. */
export interface Commented {
  readonly text: string
  readonly locate: Locate
  commentsIn(text: string): Region[]
}

/** The lines of the old text that the new one does not start or end with. */
function changedLines(old: string, edited: string): string {
  const shortest = Math.min(old.length, edited.length)
  let [same, sameAtEnd] = [0, 0]
  while (same < shortest && old.charCodeAt(same) === edited.charCodeAt(same)) same++
  while (
    same + sameAtEnd < shortest &&
    old.charCodeAt(old.length - 1 - sameAtEnd) === edited.charCodeAt(edited.length - 1 - sameAtEnd)
  )
    sameAtEnd++
  return old.slice(lineStart(old, same), lineEnd(old, old.length - sameAtEnd))
}

/** Which of the comments, in the order of the text, lie in entries that the edit deleted. */
function deletedComments(
  comments: readonly Region[],
  { vacated, taken, copied }: Plan,
  locate: Locate,
): boolean[] {
  const copies = new Set(copied)
  // Where a container is spread into a new one, its entries are gone from their place, but were not deleted.
  const isCopied = (place: Place | undefined): boolean =>
    Boolean(place && (copies.has(place) || isCopied(place.parent)))
  const deleted = vacated
    .filter((place) => !place.isTaken)
    .flatMap((place) =>
      place.isGone
        ? place
        : isContainer(place.value)
          ? Array.from(keysOf(place.value), (key) => place.child(key))
          : [],
    )
    .filter((place) => !isCopied(place))
  const isDeleted = comments.map(() => false)
  // The innermost entry decides.
  for (const place of [...deleted, ...taken].sort((a, b) => a.depth - b.depth)) {
    for (const [start, end] of locate(place)?.regions ?? []) {
      let i = 0
      for (let step = 2 ** 30; step >= 1; step /= 2)
        if ((comments[i + step - 1]?.[0] ?? Infinity) < start) i += step
      for (; i < comments.length && comments[i]![0] < end; i++) isDeleted[i] = !place.isTaken
    }
  }
  return isDeleted
}

/** Warns of each comment that the new text lacks, unless it went with a deleted entry. */
function warnOfLostComments(
  { text, locate, commentsIn }: Commented,
  plan: Plan,
  edited: string,
  warn: Previous['warn'],
): void {
  if (!/#|\/[/*]/.test(changedLines(text, edited))) return
  const wordsOf = (whole: string, region: Region): string =>
    whole
      .slice(...region)
      .trim()
      .replace(/\s*\n\s*/g, ' ')
  const kept = groupBy(commentsIn(edited), (region) => wordsOf(edited, region))
  const comments = commentsIn(text)
  const isDeleted = deletedComments(comments, plan, locate)
  for (const [i, region] of comments.entries()) {
    const words = wordsOf(text, region)
    if (!isDeleted[i] && !kept.get(words)?.pop())
      warn?.({
        code: 'COMMENT',
        message: `This comment could not be kept, and was dropped: ${words}`,
      })
  }
}

const keysTo = ({ parent, key }: Place): string[] => (parent ? [...keysTo(parent), String(key)] : [])

function warnOfGuess(
  { text, locate }: Commented,
  { candidates, isMove }: Guess,
  warn: Previous['warn'],
): void {
  const byText = groupBy(candidates, (place) => {
    const { flow, above = [], beside = '' } = locate(place) ?? {}
    return JSON.stringify([flow && text.slice(flow.start, flow.end), isMove && [above, beside]])
  })
  if (byText.size < 2) return
  const [first, second] = Array.from(byText.values(), ([place]) => keysTo(place!).join('.')).sort()
  warn?.({
    code: 'AMBIGUOUS',
    message: `"${first}" and "${second}" had equal values, but differed in spelling or in comments. It is not known which went where, so check the result.`,
  })
}

/** Warns of what an edit has dropped from the text, or may have put in the wrong place. */
export function warnOfLosses(source: Commented, plan: Plan, edited: string, warn: Previous['warn']): void {
  warnOfLostComments(source, plan, edited, warn)
  for (const guess of plan.guesses) warnOfGuess(source, guess, warn)
}
