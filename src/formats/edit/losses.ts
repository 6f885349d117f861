import { groupBy, isContainer, keysOf } from '../../store/values.js'
import type { Previous } from '../plugin.js'
import { lineEnd, lineStart, type Region } from './lines.js'
import type { Locate } from './located.js'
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
function deletedComments(comments: readonly Region[], { vacated, taken }: Plan, locate: Locate): boolean[] {
  const deleted = vacated
    .filter((place) => !place.isTaken)
    .flatMap((place) =>
      place.isGone
        ? place
        : isContainer(place.value)
          ? Array.from(keysOf(place.value), (key) => place.child(key))
          : [],
    )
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
export function warnOfLostComments(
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
