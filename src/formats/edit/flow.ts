// Edits lists and maps in brackets: all of JSON and JSON5, YAML's flow style, and TOML's values.

import type { Untyped } from '../../store/types.js'
import { isPlain, isSameData } from '../../store/values.js'
import { indentAt, spliced, type Chunk } from './lines.js'
import { matchItems, matchKeys } from './match.js'

/** A value's place in a text. Without `items`, it is replaced as a whole. */
export interface Syntax {
  readonly start: number
  readonly end: number
  readonly items?: readonly Item[] | undefined
}

export interface Item {
  readonly start: number
  readonly key?: { readonly name: string; readonly end: number }
  readonly value: Syntax
}

/** The text of each value in a node that has no items. */
export const scalarsOf = (text: string, node: Syntax | undefined): string[] =>
  node?.items?.flatMap(({ value }) => scalarsOf(text, value)) ??
  (node ? [text.slice(node.start, node.end)] : [])

/** How a format writes. `like` is the text that is replaced, or a neighbour's, whose style to follow. */
export interface Dialect {
  scalar(value: unknown, like: string): string
  key(key: string, like: string): string
  readonly colon: string
  /** After a comma. */
  readonly space: string
  /** Inside braces. */
  readonly padding: string
  /** One level of indentation, where new values may spread over lines. */
  readonly unit?: string | undefined
}

const COMMENT_OR_COMMA = /\/\/.*|#.*|\/\*[^]*?\*\/|,/g
const LINE_COMMENT = /(?:\/\/|#).*$/

/** With an `indent`, each item gets a line. */
export function printFlow(value: unknown, dialect: Dialect, like = '', indent?: string): string {
  if (typeof value !== 'object' || value === null) return dialect.scalar(value, like)
  const inner = indent === undefined || dialect.unit === undefined ? undefined : indent + dialect.unit
  const print = (item: unknown): string => printFlow(item, dialect, '', inner)
  const [open, close] = Array.isArray(value) ? '[]' : '{}'
  const items = Array.isArray(value)
    ? value.map(print)
    : Object.entries(value).map(([key, item]) => dialect.key(key, '') + dialect.colon + print(item))
  const padding = open === '{' && items.length > 0 ? dialect.padding : ''
  if (inner === undefined || items.length === 0)
    return open + padding + items.join(`,${dialect.space}`) + padding + close
  return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`
}

/** What lies between two items: up to the comma, the rest of that line, and what leads to the next item. */
function splitGap(gap: string): { beforeComma: string; hasComma: boolean; trail: string; lead: string } {
  const comma = [...gap.matchAll(COMMENT_OR_COMMA)].find(([token]) => token === ',')?.index
  const beforeComma = comma === undefined || gap.slice(0, comma).includes('\n') ? '' : gap.slice(0, comma)
  const rest = comma === undefined ? gap : gap.slice(beforeComma.length, comma) + gap.slice(comma + 1)
  const trail = /^(?:\/\*[^]*?\*\/|[^\n])*(?=\n)/.exec(rest)?.[0] ?? ''
  return { beforeComma, hasComma: comma !== undefined, trail, lead: rest.slice(trail.length) }
}

/** Lays items out as the old ones were. Each keeps the comments above it and beside it. */
function layOut(
  text: string,
  { start, end, items = [] }: Syntax,
  chunks: readonly Chunk[],
  dialect: Dialect,
): string {
  const gaps = [start + 1, ...items.map(({ value }) => value.end)].map((from, i) =>
    splitGap(text.slice(from, items[i]?.start ?? end - 1)),
  )
  const spaceOf = (i: number): string => /^\s*/.exec(gaps[i]!.lead)![0]
  const newLine = `\n${indentAt(text, items.at(-1)?.start ?? start)}${items.length > 0 ? '' : (dialect.unit ?? '  ')}`
  const first = items.length > 0 ? spaceOf(0) : newLine
  const usual = (
    items.length > 1 ? spaceOf(items.length - 1) : first.includes('\n') ? first : dialect.space
  ).replace(/^\s*\n/, '\n')
  let trail = gaps[0]!.trail
  let inside = trail
  const add = (lead: string): string =>
    (inside += LINE_COMMENT.test(trail) && !lead.startsWith('\n') ? newLine + lead.trimStart() : lead)

  for (const [i, { from, text: own }] of chunks.entries()) {
    const [before, after] = from === undefined ? [] : gaps.slice(from, from + 2)
    add(
      before && (from === 0) === (i === 0)
        ? before.lead
        : (i === 0 ? first : usual) + (before?.lead.trimStart() ?? ''),
    )
    trail = after?.trail ?? ''
    inside +=
      own + (after?.beforeComma ?? '') + (i < chunks.length - 1 || gaps.at(-1)!.hasComma ? ',' : '') + trail
  }
  add(gaps.at(-1)!.lead)
  return text[start] + (inside.trim() ? inside : '') + text[end - 1]
}

/** The new text of a node. `isSpread` says whether the container around it has a line per item. */
export function editFlow(
  text: string,
  node: Syntax,
  before: Untyped,
  after: Untyped,
  dialect: Dialect,
  isSpread = true,
): string {
  const { start, end, items } = node
  const old = text.slice(start, end)
  if (isSameData(before, after)) return old
  const isKept = items && (old[0] === '[' ? Array.isArray(after) : isPlain(after)) && !/^.\s*.$/.test(old)
  const spreads = (like: Syntax | undefined, otherwise: boolean): boolean =>
    like?.items?.length ? text.slice(like.start, like.end).includes('\n') : otherwise
  if (!isKept)
    return printFlow(after, dialect, old, spreads(node, isSpread) ? indentAt(text, start) : undefined)

  const hasLines = text.slice(start, items[0]?.start ?? end).includes('\n')
  const last = items.at(-1)
  const edit = (item: Item, from: unknown, to: unknown): string =>
    editFlow(text, item.value, from, to, dialect, hasLines)
  const print = (value: unknown): string =>
    printFlow(
      value,
      dialect,
      last && text.slice(last.value.start, last.value.end),
      hasLines && spreads(last?.value, true) ? indentAt(text, last?.start ?? start) : undefined,
    )
  const keyText = (item: Item | undefined): string => (item ? text.slice(item.start, item.key!.end) : '')
  const afterKey = (item: Item): string => text.slice(item.key?.end ?? item.start, item.value.start)

  let chunks: Chunk[]
  if (Array.isArray(after)) {
    chunks = matchItems(before, after).map((from, i) => ({
      from,
      text:
        from === undefined
          ? print(after[i])
          : afterKey(items[from]!) + edit(items[from]!, before[from], after[i]),
    }))
  } else {
    const names = items.map(({ key }) => key!.name)
    // Of two equal keys, the last one counts.
    const counting = new Map(names.map((name, i) => [name, i]))
    const { successorOf, added } = matchKeys(before, after, names)
    const colon =
      last && /^[ \t]*[:=][ \t]*$/.test(afterKey(last)) && last.value.end > last.value.start
        ? afterKey(last)
        : dialect.colon
    chunks = items.flatMap((item, from) => {
      const [name, next] = [names[from]!, successorOf(names[from]!)]
      if (next === undefined) return []
      const value =
        counting.get(name) === from
          ? edit(item, before[name], after[next])
          : text.slice(item.value.start, item.value.end)
      const wasBare = item.value.start === item.value.end && value !== ''
      return {
        from,
        text:
          (next === name ? keyText(item) : dialect.key(next, keyText(item))) +
          (wasBare ? colon : afterKey(item)) +
          value,
      }
    })
    for (const key of added)
      chunks.push({ text: dialect.key(key, keyText(last)) + colon + print(after[key]) })
  }
  const isAsItWas = chunks.length === items.length && chunks.every(({ from }, i) => from === i)
  if (!isAsItWas) return layOut(text, node, chunks, dialect)
  return spliced(
    text,
    [start, end],
    items.map((item, i) => [item.start, item.value.end, chunks[i]!.text]),
  )
}

/** A huge integer is read as its digits, and where one stood, digits are written as one again. */
export const isHugeInteger = (value: unknown, like: string): boolean =>
  typeof value === 'string' &&
  /^-?[1-9]\d*$/.test(value) &&
  !Number.isSafeInteger(Number(value)) &&
  /^[-+]?\d+$/.test(like)

/** A huge number gets an exponent, as its bare digits would be read as text. */
export const numberText = (value: number): string =>
  Object.is(value, -0)
    ? '-0'
    : Number.isInteger(value) && !Number.isSafeInteger(value)
      ? value.toExponential().replace(/^(-?\d)e/, '$1.0e')
      : String(value)
