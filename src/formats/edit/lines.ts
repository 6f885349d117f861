import type { Eventually } from '../../store/eventually.js'
import { applySplices, type Splice } from '../splice.js'

export const lineStart = (text: string, at: number): number =>
  at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1

/** Where the line's `\n` is. */
export const lineEnd = (text: string, at: number): number =>
  (text.indexOf('\n', at) + 1 || text.length + 1) - 1

export const indentAt = (text: string, at: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, at)))![0]

/** The start of the `#` comments that stand directly above a line, no deeper than it is. */
export function withCommentsAbove(text: string, start: number, limit: number): number {
  const depth = indentAt(text, start).length
  for (let above; start > limit; start = above) {
    above = lineStart(text, start - 1)
    const indent = indentAt(text, above).length
    if (indent > depth || text[above + indent] !== '#') break
  }
  return start
}

/** Edits a text as if its last line had an end, and leaves it without one if it had none. */
export async function asWholeLines(
  text: string,
  edit: (text: string) => Eventually<string>,
): Promise<string> {
  return text === '' || text.endsWith('\n') ? edit(text) : (await edit(`${text}\n`)).replace(/\n$/, '')
}

export type Region = readonly [start: number, end: number]

/** An item's new text, and the index of the region that it had. */
export interface Chunk {
  readonly from?: number | undefined
  readonly text: string
}

/** A region's text with splices that count from the start of the whole. */
export const spliced = (text: string, [start, end]: Region, splices: readonly Splice[]): string =>
  applySplices(
    text.slice(start, end),
    splices.map(([from, to, insert]) => [from - start, to - start, insert]),
  )

/** Puts chunks in place of regions. What lies between those stays where it is. */
export function rearrange(text: string, regions: readonly Region[], chunks: readonly Chunk[]): string {
  const gaps = regions.map(([start], i) => (i === 0 ? '' : text.slice(regions[i - 1]![1], start)))
  const kept = chunks.flatMap(({ from }) => from ?? [])
  const isInOrder = kept.every((from, i) => i === 0 || kept[i - 1]! < from)
  let passed = 0
  const gapsUpTo = (end: number): string => gaps.slice(passed, (passed = Math.max(passed, end))).join('')
  return (
    chunks.map(({ from = -1, text: own }, i) => gapsUpTo((isInOrder ? from : i) + 1) + own).join('') +
    gapsUpTo(gaps.length)
  )
}

/** The same for a list. Where all its items are set apart alike, new ones are too. */
export function rearrangeList(
  text: string,
  regions: readonly Region[],
  chunks: readonly Chunk[],
  usualGap = '',
): string {
  const gaps = new Set(regions.slice(1).map(([start], i) => text.slice(regions[i]![1], start)))
  const [gap = usualGap] = gaps
  return gaps.size < 2 && gap.trim() === ''
    ? chunks.map((chunk) => chunk.text).join(gap)
    : rearrange(text, regions, chunks)
}
