import type { Item, Syntax } from './flowSyntax.js'
import { indentAt, type Chunk } from './lines.js'
import { detachedPart, splitGap, type Located } from './located.js'

/** An item's new text. One from another container may bring comments. */
export type FlowChunk = Chunk & Partial<Pick<Located, 'above' | 'beside'>>

const LINE_COMMENT = /(?:\/\/|#).*$/

/** Lays items out in brackets as the old ones were. Each keeps the comments above it and beside it. */
export function layOut(
  text: string,
  { start, end }: Syntax,
  items: readonly Item[],
  chunks: readonly FlowChunk[],
  { unit = '  ', space }: { readonly unit?: string | undefined; readonly space: string },
): string {
  const gaps = [start + 1, ...items.map(({ value }) => value.end)].map((from, i) =>
    splitGap(text.slice(from, items[i]?.start ?? end - 1)),
  )
  const spaceOf = (i: number): string => /^\s*/.exec(gaps[i]!.lead)![0]
  const newLine = `\n${indentAt(text, items.at(-1)?.start ?? start)}${items.length > 0 ? '' : unit}`
  const first = items.length > 0 ? spaceOf(0) : newLine
  const usual = (items.length > 1 ? spaceOf(items.length - 1) : first.includes('\n') ? first : space).replace(
    /^\s*\n/,
    '\n',
  )
  let trail = gaps[0]!.trail
  let inside = trail
  function add(lead: string): void {
    inside += LINE_COMMENT.test(trail) && !lead.startsWith('\n') ? newLine + lead.trimStart() : lead
    trail = ''
  }

  // The comment that heads a section stays when the item below it is removed.
  const kept = new Set(chunks.map(({ from }) => from))
  let passed = 0
  function addHeadingsUpTo(index: number): void {
    for (; passed < index; passed++) {
      const heading = kept.has(passed) ? '' : detachedPart(gaps[passed]!.lead)
      if (heading) add(heading)
    }
  }

  for (const [i, { from, text: own, above = [], beside }] of chunks.entries()) {
    const [before, after] = from === undefined ? [] : gaps.slice(from, from + 2)
    addHeadingsUpTo(from ?? 0)
    const comments = before?.lead.trimStart() ?? above.map((comment) => comment + newLine).join('')
    const leadIn = above.length > 0 ? newLine : i === 0 ? first : usual
    add(before && (from === 0) === (i === 0) ? before.lead : leadIn + comments)
    trail = after?.trail ?? (beside ? ` ${beside}` : '')
    inside +=
      own + (after?.beforeComma ?? '') + (i < chunks.length - 1 || gaps.at(-1)!.hasComma ? ',' : '') + trail
  }
  addHeadingsUpTo(items.length)
  add(gaps.at(-1)!.lead)
  return text[start] + (inside.trim() ? inside : '') + text[end - 1]
}
