import { applySplices, type Splice } from '../splice.js'

export const lineStart = (text: string, at: number): number =>
  at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1

/** Where the line's `\n` is. */
export const lineEnd = (text: string, at: number): number =>
  (text.indexOf('\n', at) + 1 || text.length + 1) - 1

/** The indentation of the line. Beyond its first thousand characters, a line counts as having none. */
export function indentAt(text: string, at: number): string {
  // Searching back through a minified file for each value would take quadratic time.
  const from = Math.max(0, at - 1000)
  const start = from + text.slice(from, at).lastIndexOf('\n') + 1
  return start === from && from > 0 ? '' : /^[ \t]*/.exec(text.slice(start, start + 1000))![0]
}

/** Changes the indentation of every line but the first. */
export const reindent = (text: string, from: string, to: string): string =>
  from === to
    ? text
    : text.replace(/\n([ \t]*)(?=[^\n])/g, (_all, own: string) => `\n${to}${own.slice(from.length)}`)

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
export const asWholeLines = (text: string, edit: (text: string) => string): string =>
  text === '' || text.endsWith('\n') ? edit(text) : edit(`${text}\n`).replace(/\n$/, '')

/** The `#` comments of some whole lines. */
export const commentLines = (lines: string): string[] => lines.match(/#.*/g) ?? []

export type Region = readonly [start: number, end: number]

/** An item's new text, and the index of the region that it had. */
export interface Chunk {
  readonly from?: number | undefined
  /** For a new item, the region whose position it takes. */
  readonly at?: number | undefined
  readonly text: string
}

/** A region's text with splices applied. Their offsets count from the start of the file. */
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

/** The same for a map, whose entries keep their order. New ones at its end follow all that lay between the old. */
export function rearrangeMap(text: string, regions: readonly Region[], chunks: readonly Chunk[]): string {
  const gaps = regions.map(([start], i) => (i === 0 ? '' : text.slice(regions[i - 1]![1], start)))
  let passed = 0
  const gapsUpTo = (end: number): string => gaps.slice(passed, (passed = Math.max(passed, end))).join('')
  const placed = chunks.map(({ from, at = from ?? gaps.length, text: own }) => gapsUpTo(at + 1) + own)
  return placed.join('') + gapsUpTo(gaps.length)
}
