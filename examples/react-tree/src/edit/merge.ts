import { diff3Merge, diffIndices } from 'node-diff3'

/** A part of a text that was changed both here and on the disk. */
export interface Conflict {
  readonly mine: string
  readonly theirs: string
}

export type Side = keyof Conflict | 'both'

export type Merged = readonly (string | Conflict)[]

const LINES = /[^\n]*\n|[^\n]+/g

/** Comparing words takes quadratic time. */
const LONGEST_BY_WORDS = 20_000

function mergeBy(
  part: RegExp,
  mine: string,
  base: string,
  theirs: string,
): (string | (Conflict & { base: string }))[] {
  const [a, o, b] = [mine, base, theirs].map((text): string[] => text.match(part) ?? [])
  return diff3Merge(a!, o!, b!).map(({ ok, conflict }) =>
    conflict
      ? { mine: conflict.a.join(''), base: conflict.o.join(''), theirs: conflict.b.join('') }
      : ok!.join(''),
  )
}

/** Joins two changed versions of one text. Changes on one line, or on neighbouring ones, are compared word by word. */
export const merge = (mine: string, base: string, theirs: string): Merged =>
  mergeBy(LINES, mine, base, theirs).map((part) => {
    if (typeof part === 'string' || part.base.length > LONGEST_BY_WORDS) return part
    const words = mergeBy(/[\p{L}\p{N}]+|[^]/gu, part.mine, part.base, part.theirs)
    return words.every((word) => typeof word === 'string') ? words.join('') : part
  })

export const conflictsIn = (merged: Merged): Conflict[] => merged.filter((part) => typeof part !== 'string')

const both = ({ mine, theirs }: Conflict): string => theirs + (/(?:^|\n)$/.test(theirs) ? '' : '\n') + mine

/** The merged text, with one side of each conflict, or with the disk's and then yours. */
export const resolve = (merged: Merged, side: Side): string =>
  merged.map((part) => (typeof part === 'string' ? part : side === 'both' ? both(part) : part[side])).join('')

/** The smallest parts of one text to replace, to get another. An editor's undo then keeps its places. */
export function changesBetween(
  before: string,
  after: string,
): { from: number; to: number; insert: string }[] {
  const [old, fresh] = [before, after].map((text): string[] => text.match(LINES) ?? [])
  const starts = [0]
  for (const line of old!) starts.push(starts.at(-1)! + line.length)
  return diffIndices(old!, fresh!).map(({ buffer1: [at, count], buffer2Content: lines }) => {
    let [from, to, insert] = [starts[at]!, starts[at + count]!, lines.join('')]
    for (; from < to && before[from] === insert[0]; from++) insert = insert.slice(1)
    for (; from < to && before[to - 1] === insert.at(-1); to--) insert = insert.slice(0, -1)
    return { from, to, insert }
  })
}
