/** Gives a scalar's text, where the file has one for it. `like` is the text that it replaces, or a neighbour's. */
export type Spelling = (value: unknown, like: string) => string | undefined

const NUMERIC = /^[-+]?\.?\d/

function countScalars(tree: unknown, counts = new Map<unknown, number>()): Map<unknown, number> {
  if (typeof tree !== 'object' || tree === null) return counts.set(tree, (counts.get(tree) ?? 0) + 1)
  for (const item of Object.values(tree)) countScalars(item, counts)
  return counts
}

/** Huge integers and dates are read as their text. */
function valueOf(token: string): number | string {
  const number = Number(token.replaceAll('_', ''))
  return Number.isNaN(number) || (/^[-+]?\d+$/.test(token) && !Number.isSafeInteger(number)) ? token : number
}

function spellingsOf(before: unknown, after: unknown, texts: readonly string[]): Map<unknown, string> {
  const [had, has] = [countScalars(before), countScalars(after)]
  const written = countScalars(texts.filter((text) => NUMERIC.test(text))) as Map<string, number>
  const spellings = new Map<unknown, string>()
  for (const [text, count] of written) {
    const value = valueOf(text)
    // Written in two ways, or more often than before, it may be another value that is only equal.
    if (had.get(value) === count && has.get(value)! <= count) spellings.set(value, text)
  }
  return spellings
}

/**
 * How the file wrote the numbers and dates that an edit takes from one place to another, so that `2.0` stays a float
 * and a huge id a number. `scalars` gives the text of each of the file's scalars, quotes included.
 */
export function movedSpelling(before: unknown, after: unknown, scalars: () => readonly string[]): Spelling {
  let spellings: Map<unknown, string> | undefined
  // A number among numbers follows their style.
  return (value, like) =>
    (typeof value === 'number' ? !NUMERIC.test(like) : typeof value === 'string' && NUMERIC.test(value))
      ? (spellings ??= spellingsOf(before, after, scalars())).get(value)
      : undefined
}
