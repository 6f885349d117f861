// Finds the places of YAML's values. The text has been parsed before, so it is valid.
// A library's syntax tree takes 120 bytes a character; this keeps only the large blocks' own entries.

import { DOUBLE_QUOTED, FlowScanner, matchEnd, type Syntax } from '../edit/flowSyntax.js'
import { lineEnd, lineStart, withCommentsAbove } from '../edit/lines.js'
import { type Fault, placeOf, unwritable } from '../fault.js'
import { ensureRoom } from '../heap.js'

export interface YamlNode extends Syntax {
  readonly kind: 'map' | 'list' | 'flow' | 'scalar' | 'literal' | 'alias' | 'empty'
  readonly tag?: string | undefined
}

/** One `key: value` or `- item` of a block, or a document. */
export interface YamlEntry {
  readonly start: number
  readonly key?: { readonly name: string; readonly start: number; readonly end: number } | undefined
  readonly mark: ':' | '-' | '---'
  readonly markEnd: number
  readonly column: number
  readonly node: YamlNode
}

const QUOTED = String.raw`${DOUBLE_QUOTED}|'[^']*(?:''[^']*)*'`
const IN_FLOW = String.raw`(?:[^\s,[\]{}:]|:(?![\s,[\]{}]))`
const FLOW = {
  comment: '#.*',
  scalar: String.raw`${QUOTED}|${IN_FLOW}+(?:\s+(?!#)${IN_FLOW}+)*`,
  property: String.raw`!<[^>]*>|[&!][^\s,[\]{}]*`,
}
const KEY = new RegExp(
  String.raw`((?:[&!]\S*[ \t]+)*)("(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*'|\[[^\]\n]*\]|[^\s"'[{#|>&!](?:[^\n:#]|:(?!\s)|(?<!\s)#)*?)[ \t]*:(?=\s)`,
  'y',
)
const PROPERTY = /[&!]\S*/y
const DASH = /-\s/y
const EXPLICIT_KEY = /\?\s/y
const DOCUMENT_MARK = /(?:---|\.\.\.)\s/y
const QUOTED_SCALAR = new RegExp(QUOTED, 'y')
const PLAIN_LINE = /\S+(?:[ \t]+[^\s#]\S*){0,5000}/y
const TO_NEXT_LINE = /[ \t]*\n\s*/y
/** The entries of a block longer than this are kept, as finding them again would cost too much. */
const LARGE = 2 ** 16

export const isBlock = ({ kind }: YamlNode): boolean => kind === 'map' || kind === 'list'

export class YamlScanner {
  readonly flow: FlowScanner
  #entries = new Map<number, YamlEntry[]>()

  /** `nameOf` reads a key. `onEntry` is called for every entry that is scanned. */
  constructor(
    readonly text: string,
    private nameOf: (key: string) => string,
    private onEntry?: (entry: YamlEntry) => void,
  ) {
    this.flow = new FlowScanner(text, { ...FLOW, nameOf })
  }

  documents(): YamlEntry[] {
    const { text, flow } = this
    const documents: YamlEntry[] = []
    for (let start = 0, at = flow.skipGap(0); at < text.length || documents.length === 0;) {
      const isMarked = this.#isDocumentMark(at)
      if ((isMarked && text[at] === '.') || (text[at] === '%' && !this.#columnOf(at))) {
        at = flow.skipGap(lineEnd(text, at))
        continue
      }
      const node = this.#node(isMarked ? at + 3 : lineStart(text, at), -1, '---')
      // A block starts with its first entry's comments. Above a key at the very top, they are the file's own.
      const top = isBlock(node) ? withCommentsAbove(text, lineStart(text, at), 0) : 0
      const markEnd = isMarked ? at + 3 : top > 0 || node.kind === 'list' ? top : lineStart(text, at)
      if (documents.length > 0) start = lineStart(text, at)
      documents.push(this.#passed({ start, mark: '---', markEnd, column: 0, node }))
      const next = flow.skipGap(node.end)
      if (next <= at && at < text.length) throw this.#unknownSyntax(at)
      at = next
    }
    return documents
  }

  entriesOf(node: YamlNode): YamlEntry[] {
    if (!this.#entries.has(node.start))
      this.#entries.set(node.start, this.#block(node.start, node.kind === 'list'))
    return this.#entries.get(node.start)!
  }

  /** After an entry's last line. Comments below it that are indented deeper belong to it. */
  endOf({ node, column, mark }: YamlEntry): number {
    const { text } = this
    let end = lineEnd(text, node.end - (text[node.end - 1] === '\n' && node.kind === 'literal' ? 1 : 0)) + 1
    const depth = mark !== '---' ? column : isBlock(node) ? this.#columnOf(node.start) : Infinity
    for (let at; text[(at = matchEnd(TO_NEXT_LINE, text, end - 1)!)] === '#' && this.#columnOf(at) > depth;)
      end = lineEnd(text, at) + 1
    return Math.min(end, text.length)
  }

  #columnOf = (at: number): number => at - lineStart(this.text, at)

  #is = (expression: RegExp, at: number): boolean => matchEnd(expression, this.text, at) !== undefined

  #isDocumentMark = (at: number): boolean =>
    (at === 0 || this.text[at - 1] === '\n') && this.#is(DOCUMENT_MARK, at)

  #unknownSyntax = (at: number): Fault =>
    unwritable(`Its syntax at line ${placeOf(this.text, at).line} cannot be edited. Write the file as text.`)

  #passed(entry: YamlEntry): YamlEntry {
    this.onEntry?.(entry)
    return entry
  }

  /** The value after a mark that stands at the column `outer`. */
  #node(after: number, outer: number, mark: YamlEntry['mark']): YamlNode {
    const { text, flow } = this
    let anchor: string | undefined
    let tag: string | undefined
    for (let isFirst = true; ; isFirst = false) {
      const start = flow.skipGap(after)
      const column = this.#columnOf(start)
      const opensLine = start - column >= after
      const isDash = this.#is(DASH, start)
      const isOutside =
        opensLine && (this.#isDocumentMark(start) || column < outer + (isDash && mark === ':' ? 0 : 1))
      if (start >= text.length || isOutside) return { kind: 'empty', start: after, end: after, anchor, tag }
      if (
        (opensLine || (isFirst && mark !== ':')) &&
        (isDash || this.#is(KEY, start) || this.#is(EXPLICIT_KEY, start))
      ) {
        const entries = this.#block(start, isDash)
        const { end } = entries.at(-1)!.node
        if (end - start > LARGE) this.#entries.set(start, entries)
        return { kind: isDash ? 'list' : 'map', start, end, anchor, tag }
      }
      const propertyEnd = matchEnd(PROPERTY, text, start)
      if (propertyEnd === undefined) {
        const [kind, end] = this.#inline(start, outer)
        return { kind, start, end, anchor, tag }
      }
      if (text[start] === '&') anchor = text.slice(start + 1, propertyEnd)
      else tag = text.slice(start, propertyEnd)
      after = propertyEnd
    }
  }

  #inline(start: number, outer: number): [YamlNode['kind'], end: number] {
    const { text } = this
    const first = text[start]
    if (first === '[' || first === '{') return ['flow', this.flow.valueAt(start).end]
    if (first === '"' || first === "'") return ['scalar', matchEnd(QUOTED_SCALAR, text, start)!]
    if (first === '|' || first === '>') return ['literal', this.#literalEnd(start, outer)]
    for (let end = start; ;) {
      end = matchEnd(PLAIN_LINE, text, end)!
      const next = matchEnd(TO_NEXT_LINE, text, end)
      const goesOn =
        next !== undefined &&
        next < text.length &&
        text[next] !== '#' &&
        this.#columnOf(next) > outer &&
        !this.#isDocumentMark(next)
      if (!goesOn) return [first === '*' ? 'alias' : 'scalar', end]
      end = next
    }
  }

  #literalEnd(start: number, outer: number): number {
    const { text } = this
    const header = /^\S+/.exec(text.slice(start, start + 4))![0]
    const given = /\d/.exec(header)
    let depth = given ? Math.max(0, outer) + Number(given[0]) : undefined
    let end = lineEnd(text, start)
    for (;;) {
      const next = matchEnd(TO_NEXT_LINE, text, end) ?? text.length
      const column = this.#columnOf(next)
      if (next >= text.length || column <= outer || column < (depth ??= column) || this.#isDocumentMark(next))
        return header.includes('+') ? Math.max(end, next - column - 1) : end
      end = lineEnd(text, next)
    }
  }

  #block(start: number, isList: boolean): YamlEntry[] {
    const { text, flow } = this
    const column = this.#columnOf(start)
    const entries: YamlEntry[] = []
    let at = start
    do {
      const entry = isList
        ? { start: at, mark: '-' as const, markEnd: at + 1, column, node: this.#node(at + 1, column, '-') }
        : this.#pair(at, column)
      if (entries.push(this.#passed(entry)) % 50_000 === 0) ensureRoom(entries.length * 400)
      at = flow.skipGap(entry.node.end)
    } while (
      at < text.length &&
      this.#columnOf(at) === column &&
      this.#is(DASH, at) === isList &&
      !this.#isDocumentMark(at)
    )
    return entries
  }

  #pair(start: number, column: number): YamlEntry {
    const { text } = this
    let keyStart: number, keyEnd: number, markEnd: number
    const isExplicit = this.#is(EXPLICIT_KEY, start)
    if (isExplicit) {
      const key = this.#node(start + 1, column, ':')
      keyStart = key.start
      keyEnd = key.end
      const colon = this.flow.skipGap(keyEnd)
      markEnd = text[colon] === ':' ? colon + 1 : keyEnd
    } else {
      KEY.lastIndex = start
      const match = KEY.exec(text)
      if (!match) throw this.#unknownSyntax(start)
      keyStart = start + match[1]!.length
      keyEnd = keyStart + match[2]!.length
      markEnd = KEY.lastIndex
    }
    const key = { name: this.nameOf(text.slice(keyStart, keyEnd)), start: keyStart, end: keyEnd }
    return {
      start,
      key,
      mark: ':',
      markEnd,
      column,
      node: this.#node(markEnd, column, isExplicit ? '-' : ':'),
    }
  }
}
