// Finds the places of values in brackets: all of JSON and JSON5, YAML's flow style, and TOML's values.
// The text has been parsed before, so it is valid. Nothing is kept of the parts that an edit does not enter.

import { placeOf, unwritable } from '../fault.js'
import type { Region } from './lines.js'

/** A value's place in a text. */
export interface Syntax {
  readonly start: number
  readonly end: number
  /** In YAML, the name after its `&`. */
  readonly anchor?: string | undefined
}

export interface Item {
  readonly start: number
  readonly key?: { readonly name: string; readonly end: number } | undefined
  readonly value: Syntax
}

/** The tokens of a format, as sources of regular expressions. */
export interface Grammar {
  readonly comment: string
  readonly scalar: string
  readonly key?: string
  /** YAML's anchors and tags. */
  readonly property?: string
  nameOf(key: string): string
}

export const DOUBLE_QUOTED = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"`

/** Where a sticky expression's match at this offset ends. */
export function matchEnd(expression: RegExp, text: string, at: number): number | undefined {
  expression.lastIndex = at
  return expression.test(text) ? expression.lastIndex : undefined
}

export class FlowScanner {
  #gap: RegExp
  #scalar: RegExp
  #key: RegExp
  #property: RegExp | undefined
  /** All up to the next bracket. The count is bounded, as the engine keeps a stack of the repetitions. */
  #filler: RegExp
  #tokens: RegExp

  constructor(
    readonly text: string,
    private grammar: Grammar,
  ) {
    const { comment, scalar, key = scalar, property } = grammar
    const token = property ? `${property}|${scalar}` : scalar
    this.#gap = new RegExp(String.raw`\s*(?:(?:${comment})\s*)*`, 'y')
    this.#scalar = new RegExp(scalar, 'y')
    this.#key = new RegExp(key, 'y')
    this.#property = property ? new RegExp(property, 'y') : undefined
    this.#filler = new RegExp(String.raw`(?:[\s,:=]+|${comment}|${token}){0,500}`, 'y')
    this.#tokens = new RegExp(`(${comment})|${token}`, 'g')
  }

  /** Past white space and comments. */
  skipGap = (at: number): number => matchEnd(this.#gap, this.text, at)!

  valueAt(at: number): Syntax {
    const { text } = this
    let [start, anchor, isTagged] = [at, undefined as string | undefined, false]
    // A tag counts as a part of its value. An anchor before it stays when the value is replaced.
    for (let end; (end = this.#property && matchEnd(this.#property, text, at));) {
      if (text[at] === '&') anchor = text.slice(at + 1, end)
      else isTagged = true
      at = this.skipGap(end)
      if (!isTagged) start = at
    }
    if (text[at] !== '[' && text[at] !== '{')
      return { start, end: matchEnd(this.#scalar, text, at) ?? at, anchor }
    for (let depth = 0; at < text.length; at = matchEnd(this.#filler, text, at)!) {
      const char = text[at]
      if (char === '[' || char === '{') depth++
      else if (char === ']' || char === '}') depth--
      else if (matchEnd(this.#filler, text, at) !== at) continue
      at++
      if (depth === 0) break
    }
    return { start, end: at, anchor }
  }

  hasItems = ({ start }: Syntax): boolean => this.text[start] === '[' || this.text[start] === '{';

  *itemsOf({ start, end }: Syntax): Generator<Item> {
    const { text } = this
    const isMap = text[start] === '{'
    for (let at = this.skipGap(start + 1); at < end - 1;) {
      const keyEnd = isMap ? (matchEnd(this.#key, text, at) ?? this.valueAt(at).end) : undefined
      let value = keyEnd === undefined ? this.valueAt(at) : { start: keyEnd, end: keyEnd }
      const colon = this.skipGap(value.end)
      if (text[colon] === ':' || text[colon] === '=') {
        const own = this.valueAt(this.skipGap(colon + 1))
        // In YAML, `[a: 1]` holds a map without braces, and `{a: }` an empty value.
        value = !isMap
          ? { start: at, end: own.end }
          : own.end > own.start
            ? own
            : { start: colon + 1, end: colon + 1 }
      }
      if (value.end <= at)
        throw unwritable(
          `Its syntax at line ${placeOf(text, at).line} cannot be edited. Write the file as text.`,
        )
      const key =
        keyEnd === undefined ? undefined : { name: this.grammar.nameOf(text.slice(at, keyEnd)), end: keyEnd }
      yield { start: at, key, value }
      at = this.skipGap(value.end)
      if (text[at] === ',') at = this.skipGap(at + 1)
    }
  }

  /** The comments in a stretch that starts between two tokens. */
  comments(start = 0, end = this.text.length): Region[] {
    const found: Region[] = []
    for (const { 1: comment, index } of this.text.slice(start, end).matchAll(this.#tokens))
      if (comment) found.push([start + index, start + index + comment.length])
    return found
  }
}
