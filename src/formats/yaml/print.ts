import { isHugeInteger, numberText, printFlow, type Dialect } from '../edit/flow.js'
import type { Spelling } from '../edit/spellings.js'

// What no YAML scalar may hold unescaped, and what other readers take for a line end.
// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]|\p{Cs}/gu
const NOT_PLAIN = /^$|^[\s\-?:,[\]{}#&*!|>'"%@`=~]|^\.\.\.|^<<$|[\s:]$|:\s|\s#|[\n\t]/
/** Typed in YAML 1.2, or in the 1.1 that other tools read. */
const TYPED =
  /^(?:null|true|false|y|n|yes|no|on|off|[-+]?\.(?:inf|nan)|[-+]?0[xob][\da-f_]+|[-+]?[\d_.:]*\d[\d_.:]*(?:e[-+]?\d+)?)$/i

const hasUnprintable = (text: string): boolean => text.search(UNPRINTABLE) >= 0

/** Writes new YAML in the manner of an existing text. */
export class Printer {
  readonly flow: Dialect
  #unit: string
  #quote: string
  #listsIndent: boolean

  /** A `cautious` one writes no block scalars, which swallow deeper comments below them. */
  constructor(
    text: string,
    private spelling: Spelling,
    private isCautious: boolean,
  ) {
    const sample = text.slice(0, 20_000)
    const [, outer = '', inner = '  '] = /^( *)[^\s#-].*:\n(\1 +)[^\s#]/m.exec(sample) ?? []
    this.#unit = inner.slice(outer.length)
    this.#listsIndent = !/^( *)[^\s#-].*:\n\1- /m.test(sample)
    this.#quote = /[:,[-] *(["'])/.exec(sample)?.[1] ?? '"'
    const inFlow = (value: unknown, like: string): string => this.#scalar(value, like, true)
    this.flow = {
      scalar: (value, like) => spelling(value, like) ?? inFlow(value, like),
      key: inFlow,
      colon: ': ',
      space: ' ',
      padding: /\{\S/.test(sample) ? '' : ' ',
    }
  }

  key = (key: string, like = ''): string => this.#scalar(key, like, false)

  /** The value on one line, unless it is better written on several. `like` is the text whose style to follow. */
  inline(value: unknown, like = ''): string | undefined {
    if (typeof value === 'object' && value !== null)
      return Object.keys(value).length === 0 || /^[[{]/.test(like) ? printFlow(value, this.flow) : undefined
    const isLiteral =
      typeof value === 'string' && !this.isCautious && (value.includes('\n') || /^[|>]/.test(like))
    return isLiteral && /^\S/.test(value) && !/\n\s+$/.test(value) && !hasUnprintable(value)
      ? undefined
      : (this.spelling(value, like) ?? this.#scalar(value, like, false))
  }

  /** What follows a `key:` or a `-` that stands at `indent`, up to its last line's end. */
  after(mark: ':' | '-', value: unknown, indent: string, like = '', comment = ''): string {
    const inline = this.inline(value, like)
    if (inline !== undefined) return ` ${inline}${comment}`
    const deeper = indent + (mark === '-' ? '  ' : this.#unit)
    if (typeof value === 'string') {
      const lines = value.replace(/\n$/, '').split('\n')
      const header = (like[0] === '>' && lines.length === 1 ? '>' : '|') + (value.endsWith('\n') ? '' : '-')
      return ` ${header}${comment}\n${lines.map((line) => line && deeper + line).join('\n')}`
    }
    const block = this.block(
      value as object,
      mark === ':' && Array.isArray(value) && !this.#listsIndent ? indent : deeper,
    ).slice(0, -1)
    return mark === '-' && !comment ? ` ${block.trimStart()}` : `${comment}\n${block}`
  }

  /** A list or a map, as whole lines. */
  block(value: object, indent: string, like = ''): string {
    if (Array.isArray(value))
      return value.map((item) => `${indent}-${this.after('-', item, indent, like)}\n`).join('')
    return Object.entries(value)
      .map(([key, item]) => `${indent}${this.key(key)}:${this.after(':', item, indent, like)}\n`)
      .join('')
  }

  document(value: unknown): string {
    return typeof value === 'object' && this.inline(value) === undefined
      ? this.block(value!, '')
      : `${printFlow(value, this.flow)}\n`
  }

  #scalar(value: unknown, like: string, isInFlow: boolean): string {
    if (typeof value === 'number')
      return Number.isNaN(value)
        ? '.nan'
        : numberText(value).replace('Infinity', '.inf').replace(/^-0$/, '-0.0')
    if (typeof value !== 'string' || isHugeInteger(value, like)) return String(value)
    const needsEscapes = hasUnprintable(value) || value.includes('\n')
    const isPlain =
      !needsEscapes && !NOT_PLAIN.test(value) && !TYPED.test(value) && !(isInFlow && /[,:?[\]{}]/.test(value))
    const quote = /^["']/.exec(like)?.[0] ?? (isPlain ? '' : this.#quote)
    if (quote !== '"' && !needsEscapes) return quote + (quote ? value.replaceAll("'", "''") : value) + quote
    return JSON.stringify(value).replace(
      UNPRINTABLE,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
  }
}
