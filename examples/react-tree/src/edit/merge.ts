import { diff3Merge } from 'node-diff3'

/** A part of a text that was changed both here and on the disk. */
export interface Conflict {
  readonly mine: string
  readonly theirs: string
}

export type Merged = readonly (string | Conflict)[]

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
  mergeBy(/[^\n]*\n|[^\n]+/g, mine, base, theirs).map((part) => {
    if (typeof part === 'string' || part.base.length > LONGEST_BY_WORDS) return part
    const words = mergeBy(/[\p{L}\p{N}]+|[^]/gu, part.mine, part.base, part.theirs)
    return words.every((word) => typeof word === 'string') ? words.join('') : part
  })

export const conflictsIn = (merged: Merged): Conflict[] => merged.filter((part) => typeof part !== 'string')

/** The merged text, with one side of each conflict. */
export const resolve = (merged: Merged, side: keyof Conflict): string =>
  merged.map((part) => (typeof part === 'string' ? part : part[side])).join('')
