import { isContainer, isPlain, isSameData, valueAt } from '../../util/values.js'
import type { ValueEdit, Key } from '../edit/change.js'
import type { Dialect } from '../edit/flow.js'
import type { Item, Syntax } from '../edit/flowSyntax.js'
import { fitsLiteral, printScalar } from './scalars.js'
import type { YamlEntry } from './syntax.js'
import { aliasesIn, withoutAnchors } from './tokens.js'

/** Writes new YAML in the manner of an existing text, and follows what happens to its anchors. */
export class YamlStyle {
  readonly dialect: Dialect
  /** Whether anything was written that the text around it can change the meaning of. */
  needsCheck = false
  #unit: string
  #quote: string
  #listsIndent: boolean
  /** The new values of the anchors that have changed so far. */
  #anchors = new Map<string, unknown>()

  /**
   * A `cautious` one writes no block scalars, which swallow deeper comments below them, and moves no aliases, which
   * can end up above their anchors.
   */
  constructor(
    private text: string,
    readonly isCautious: boolean,
  ) {
    const sample = text.slice(0, 20_000)
    const [, outer = '', inner = '  '] = /^( *)[^\s#-].*:\n(\1 +)[^\s#]/m.exec(sample) ?? []
    this.#unit = inner.slice(outer.length)
    this.#listsIndent = !/^( *)[^\s#-].*:\n\1- /m.test(sample)
    this.#quote = /[:,[-] *(["'])/.exec(sample)?.[1] ?? '"'
    this.dialect = {
      scalar: (value, like) => printScalar(value, like, this.#quote, true),
      key: (key, like) => printScalar(key, /^["']/.test(like) ? like : '', this.#quote, true),
      colon: ': ',
      space: ' ',
      padding: /\{\S/.test(sample) ? '' : ' ',
      carry: (moved, change) => this.carry(` ${moved}`, change)?.slice(1),
      followsAnchor: this.followsAnchor,
      inheritedBy: this.inheritedBy,
      tagOf: this.tagOf,
    }
  }

  key = (key: Key, like = ''): string => this.scalar(key, /^["']/.test(like) ? like : '')

  scalar = (value: unknown, like: string): string => printScalar(value, like, this.#quote, false)

  /** The indentation of a block below a `key:` or a `-` that stands at `indent`. */
  below(mark: YamlEntry['mark'], indent: string, value: unknown): string {
    if (mark === '---') return isContainer(value) ? '' : this.#unit
    return mark === '-'
      ? `${indent}  `
      : Array.isArray(value) && !this.#listsIndent
        ? indent
        : indent + this.#unit
  }

  /** A text as a block scalar, if it is better written so: its header, and its lines. */
  literal(value: unknown, like: string, indent: string): [header: string, lines: string] | undefined {
    if (
      typeof value !== 'string' ||
      this.isCautious ||
      !(value.includes('\n') || /^[|>]/.test(like)) ||
      !fitsLiteral(value)
    )
      return undefined
    this.needsCheck = true
    const lines = value.replace(/\n$/, '').split('\n')
    const header = (like[0] === '>' && lines.length === 1 ? '>' : '|') + (value.endsWith('\n') ? '' : '-')
    return [header, lines.map((line) => `${line && indent + line}\n`).join('')]
  }

  /** Adapts an old entry's value text to another place. Undefined if it has to be printed from scratch. */
  carry(text: string, { isCopy }: ValueEdit): string | undefined {
    const isRisky = /(?:^|[\s[{,])(?:\*\S|[|>][-+\d]*\s)/.test(text)
    if (isRisky && this.isCautious) return undefined
    this.needsCheck ||= isRisky
    return isCopy ? withoutAnchors(text) : text
  }

  /** `!Ref a` is read as `{ '!Ref': 'a' }`. Such a map is written as a tag if the file uses that tag. */
  tagOf = (value: unknown): string | undefined => {
    const [tag, more] = isPlain(value) ? Object.keys(value) : []
    return tag?.[0] === '!' && more === undefined && [' ', '\n'].some((end) => this.text.includes(tag + end))
      ? tag
      : undefined
  }

  followsAnchor = ({ start, end, anchor }: Syntax, { value }: ValueEdit): boolean => {
    if (anchor) this.#anchors.set(anchor, value)
    const name = this.text[start] === '*' && this.text.slice(start + 1, end)
    return (
      Boolean(name) &&
      this.#anchors.has(name as string) &&
      isSameData(this.#anchors.get(name as string), value)
    )
  }

  inheritedBy = (items: readonly Item[]): ((key: string, value: unknown) => boolean) => {
    const merge = items.find(({ key }) => key?.name === '<<')?.value
    const merged = aliasesIn(merge ? this.text.slice(merge.start, merge.end) : '').map((name) =>
      this.#anchors.get(name),
    )
    return (key, value) =>
      isSameData(
        merged.map((map) => valueAt(map, [key])).find((one) => one !== undefined),
        value,
      )
  }
}
