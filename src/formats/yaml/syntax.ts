import {
  isCollection,
  isMap,
  isPair,
  isScalar,
  visit,
  type CST,
  type Document,
  type ParsedNode,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml'
import type { Item, Syntax } from '../edit/flow.js'
import { lineEnd, lineStart } from '../edit/lines.js'

/** One `key: value` or `- item` of a block. */
export interface BlockItem {
  readonly start: number
  readonly key?: { readonly name: string; readonly start: number; readonly end: number }
  readonly mark: ':' | '-'
  readonly markEnd: number
  readonly indent: string
  readonly node: ParsedNode | null
}

export const isBlock = (node: ParsedNode | null): node is YAMLMap.Parsed | YAMLSeq.Parsed =>
  isCollection(node) && !node.flow

export const isBlockScalar = (node: ParsedNode | null): boolean =>
  isScalar(node) && Boolean(node.type?.startsWith('BLOCK'))

const keyName = (key: ParsedNode): string => (isScalar(key) ? String(key.value) : String(key))

/** Before any anchor and tag on the same line. */
const withProperties = (text: string, at: number): number =>
  at -
  (/(?<=^|[\s,[{])(?:[&!?][^\s,[\]{}]*[ \t]+)+$/.exec(text.slice(Math.max(0, at - 200), at))?.[0].length ?? 0)

export function blockItems(text: string, node: YAMLMap.Parsed | YAMLSeq.Parsed): BlockItem[] {
  const indentOf = (start: number): string => ' '.repeat(start - lineStart(text, start))
  if (isMap(node)) {
    return node.items.map(({ key, value, srcToken }) => {
      const start = withProperties(text, key.range[0])
      const colon = srcToken?.sep?.find(({ type }) => type === 'map-value-ind')
      const [keyStart, keyEnd] = key.range
      return {
        start,
        key: { name: keyName(key), start: keyStart, end: keyEnd },
        mark: ':',
        markEnd: colon ? colon.offset + 1 : keyEnd,
        indent: indentOf(start),
        node: value,
      }
    })
  }
  const dashes = (node.srcToken as CST.BlockSequence).items.flatMap(({ start }) =>
    start.filter(({ type }) => type === 'seq-item-ind'),
  )
  return dashes.map(({ offset }, i) => ({
    start: offset,
    mark: '-',
    markEnd: offset + 1,
    indent: indentOf(offset),
    node: node.items[i]!,
  }))
}

/** Where the last line of an item's value ends. */
export function valueEnd(text: string, { node, markEnd }: BlockItem): number {
  if (isBlock(node)) return itemEnd(text, blockItems(text, node).at(-1)!) - 1
  return lineEnd(text, Math.max(markEnd, node?.range[1] ?? 0) - 1)
}

/** After an item's last line. Comments below it that are indented deeper belong to it. */
export function itemEnd(text: string, item: BlockItem): number {
  const deeperComments = new RegExp(`(?:(?:[ \\t]*\\n)*${item.indent}[ \\t]+#.*\\n)*`, 'y')
  const end = (deeperComments.lastIndex = valueEnd(text, item) + 1)
  return end + (deeperComments.exec(text)?.[0].length ?? 0)
}

/** A node inside brackets, as `editFlow` needs it. A tag is replaced with its value, and an anchor stays. */
export function flowSyntax(text: string, node: ParsedNode, isOutermost = false): Syntax {
  const [start, end] = node.range
  if (node.tag && !isOutermost) return { start: withProperties(text, start), end }
  // `[a: 1]` holds a map without braces.
  if (!isCollection(node) || !/[[{]/.test(text[start]!)) return { start, end }
  const items = (node.items as (ParsedNode | YAMLMap.Parsed['items'][number])[]).map((item): Item => {
    if (!isPair(item)) return { start: withProperties(text, item.range[0]), value: flowSyntax(text, item) }
    const keyEnd = item.key.range[1]
    return {
      start: withProperties(text, item.key.range[0]),
      key: { name: keyName(item.key), end: keyEnd },
      value: item.value ? flowSyntax(text, item.value) : { start: keyEnd, end: keyEnd },
    }
  })
  return { start, end, items }
}

/** The text of each scalar that is no key. */
export function scalarsOf(text: string, document: Document): string[] {
  const found: string[] = []
  visit(document, {
    Scalar: (role, { range }) => void (role !== 'key' && found.push(text.slice(range![0], range![1]))),
  })
  return found
}
