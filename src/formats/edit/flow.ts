// Edits lists and maps in brackets: all of JSON and JSON5, YAML's flow style, and TOML's values.

import { isContainer } from '../../util/values.js'
import type { Splice } from '../splice.js'
import {
  arrangeList,
  arrangeMap,
  changeAt,
  childrenOf,
  isUnchanged,
  keepsEntries,
  type ValueEdit,
} from './change.js'
import { layOut, type FlowChunk } from './flowLayout.js'
import type { FlowScanner, Item, Syntax } from './flowSyntax.js'
import { indentAt, reindent, spliced } from './lines.js'
import { bareKey, itemsIn, type Locate, type Located } from './located.js'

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
  /** Whether a container's items can be edited one by one. */
  canEnter?(items: readonly Item[]): boolean
  /** Returns the source text of a moved value, or undefined if that text is not valid in its new place. */
  carry?(text: string, change: ValueEdit): string | undefined
  /** Called for each changed value. Returns true if its old text is an alias that now resolves to the new value. */
  followsAnchor?(node: Syntax, change: ValueEdit): boolean
  /** Returns the keys that a map with these items inherits through `<<`. */
  inheritedBy?(items: readonly Item[]): (key: string, value: unknown) => boolean
  /** The tag that a map with one key represents. */
  tagOf?(value: unknown): string | undefined
}

/** Line breaks inside a string are a part of its value. */
const MULTILINE_STRING = /"""|'''|\\\n/

export class FlowEditor {
  #text: string

  constructor(
    private scanner: FlowScanner,
    private dialect: Dialect,
    private locate: Locate,
  ) {
    this.#text = scanner.text
  }

  /** The new text of an entry's value. `isSpread` says whether the container around it has a line per item. */
  edit(change: ValueEdit, node: Syntax, isSpread = true): string {
    if (change.from && change.from === change.entry) return this.#editOwn(change, node, isSpread)
    const old = this.#slice(node)
    if (this.dialect.followsAnchor?.(node, change)) return old
    return this.print(change, old, indentAt(this.#text, node.start), this.#spreads(node, isSpread))
  }

  /** A value for a line that starts with `indent`: its old text if it has any, and otherwise a new one. */
  print(change: ValueEdit, like = '', indent = '', isSpread = false): string {
    return this.carry(change, indent) ?? this.#printNew(change, like, indent, isSpread)
  }

  /** The text that a value had elsewhere, edited and indented for its new line. */
  carry(change: ValueEdit, indent: string): string | undefined {
    const node = change.from && this.locate(change.from)?.flow
    if (!node || node.start === node.end) return undefined
    const text = this.#editOwn(change, node, this.#spreads(node, false))
    const moved = MULTILINE_STRING.test(text)
      ? text
      : reindent(text, indentAt(this.#text, node.start), indent)
    return this.dialect.carry ? this.dialect.carry(moved, change) : moved
  }

  #slice = ({ start, end }: Syntax): string => this.#text.slice(start, end)

  #spreads(like: Syntax | undefined, otherwise: boolean): boolean {
    const old = like && this.scanner.hasItems(like) ? this.#slice(like) : ''
    return /^.\s*\S[^]/.test(old) ? old.includes('\n') : otherwise
  }

  #printNew(change: ValueEdit, like: string, indent: string, isSpread: boolean): string {
    const { dialect } = this
    const { value } = change
    if (!isContainer(value)) return dialect.scalar(value, like)
    const tag = dialect.tagOf?.(value)
    if (tag) return `${tag} ${this.print(changeAt(change, tag), '', indent)}`
    const children = childrenOf(change).map(([key, child]) => ({ key, child, ...this.#commentsOf(child) }))
    const hasLines =
      dialect.unit !== undefined && (isSpread || children.some(({ above, beside }) => beside || above.length))
    const inner = hasLines ? indent + dialect.unit : indent
    const items = children.map(
      ({ key, child }) =>
        (typeof key === 'string'
          ? (bareKey(key, child, this.locate) ?? dialect.key(key, '')) + dialect.colon
          : '') + this.print(child, '', inner, hasLines),
    )
    const [open, close] = Array.isArray(value) ? '[]' : '{}'
    if (items.length === 0) return `${open}${close}`
    const padding = open === '{' ? dialect.padding : ''
    if (!hasLines) return open + padding + items.join(`,${dialect.space}`) + padding + close
    const lines = children.flatMap(({ above, beside }, i) => [
      ...above,
      items[i] + (i < items.length - 1 ? ',' : '') + (beside && ` ${beside}`),
    ])
    return `${open}\n${inner}${lines.join(`\n${inner}`)}\n${indent}${close}`
  }

  #commentsOf({ entry }: ValueEdit): Pick<Located, 'above' | 'beside'> {
    const { above = [], beside = '' } = (entry && this.locate(entry)) ?? {}
    return { above, beside }
  }

  /** Edits the text of the value that a change starts from. */
  #editOwn(change: ValueEdit, node: Syntax, isSpread: boolean): string {
    const [text, { scanner, dialect }] = [this.#text, this]
    const old = this.#slice(node)
    if (isUnchanged(change) || dialect.followsAnchor?.(node, change)) return old
    const indent = indentAt(text, node.start)
    const printNew = (): string => this.#printNew(change, old, indent, this.#spreads(node, isSpread))
    if (!scanner.hasItems(node) || /^.\s*.$/.test(old)) return printNew()
    const hasLines = text.slice(node.start, scanner.skipGap(node.start + 1)).includes('\n')
    if (Array.isArray(change.value) && keepsEntries(change)) return this.#editItems(change, node, hasLines)

    const items = itemsIn(scanner, node)
    if (dialect.canEnter?.(items) === false) return printNew()
    const last = items.at(-1)
    const itemIndent =
      hasLines && last ? indentAt(text, last.start) : hasLines ? indent + (dialect.unit ?? '  ') : indent
    const keyText = (item: Item | undefined): string => (item ? text.slice(item.start, item.key!.end) : '')
    const afterKey = (item: Item): string => text.slice(item.key?.end ?? item.start, item.value.start)
    const colon =
      last && /^[ \t]*[:=][ \t]*$/.test(afterKey(last)) && last.value.end > last.value.start
        ? afterKey(last)
        : dialect.colon

    const positions = Array.isArray(change.value)
      ? arrangeList(change)
      : arrangeMap(
          change,
          items.map(({ key }) => key!.name),
          dialect.inheritedBy?.(items),
        )
    const chunks = positions.map(({ key, from, change: child }): FlowChunk => {
      const item = from === undefined ? undefined : items[from]
      if (!item) {
        const value = this.print(
          child!,
          last && this.#slice(last.value),
          itemIndent,
          hasLines && this.#spreads(last?.value, true),
        )
        const name =
          typeof key === 'string'
            ? (bareKey(key, child!, this.locate) ?? dialect.key(key, keyText(last))) + colon
            : ''
        return {
          text: name + value,
          ...((hasLines || dialect.unit !== undefined) && this.#commentsOf(child!)),
        }
      }
      const value = child ? this.edit(child, item.value, hasLines) : this.#slice(item.value)
      const name = !item.key
        ? ''
        : key === item.key.name
          ? keyText(item)
          : dialect.key(key as string, keyText(item))
      const wasBare = item.key && item.value.start === item.value.end && value !== ''
      return { from, text: name + (wasBare ? colon : afterKey(item)) + value }
    })
    const isAsItWas = chunks.length === items.length && chunks.every(({ from }, i) => from === i)
    if (!isAsItWas) return layOut(text, node, items, chunks, dialect)
    return spliced(
      text,
      [node.start, node.end],
      items.map((item, i) => [item.start, item.value.end, chunks[i]!.text]),
    )
  }

  /** A list in which only values change. It may have millions of items, so none of them is kept. */
  #editItems(change: ValueEdit, node: Syntax, hasLines: boolean): string {
    const splices: Splice[] = []
    let index = 0
    for (const { value } of this.scanner.itemsOf(node)) {
      const child = change.children!.get(index++)
      if (child) splices.push([value.start, value.end, this.edit(child, value, hasLines)])
      if (splices.length === change.children!.size) break
    }
    return spliced(this.#text, [node.start, node.end], splices)
  }
}
