// Reads the most common kind of YAML in one pass: block maps and lists, plain and quoted scalars, simple block
// scalars, one-line lists and comments. For anything else it returns undefined, and js-yaml reads the file.

import type { Plain } from '../../util/values.js'

const [NEWLINE, SPACE, DOUBLE_QUOTE, HASH, QUOTE, DASH, COLON] = [10, 32, 34, 35, 39, 45, 58]
const DECLINED = Symbol('declined')

/** Tabs, control characters, no-break spaces and byte order marks. */
const UNUSUAL = /[^\n -~\xa1-\u2027\u202a-\ufefe\uff00-\ufffd]/
const INDICATORS = new Uint8Array(128)
for (const char of '?:,[]{}#&*!|>\'"%@`<') INDICATORS[char.charCodeAt(0)] = 1

/** Numbers with leading zeros are left to the js-yaml path, which warns about them. */
const SHORT_DECIMAL = /^(?!-0$)-?(?:0|[1-9]\d{0,14})(?:\.\d+)?$/
const MAY_BE_NUMBER = /^[-+]?(?:0[box].*|[\d_]*(?:\.[\d_]*)?(?:e[-+]?\d+)?|\.(?:inf|nan))$/i
const WORDS = /^(?:~|[nN]ull|NULL|[tT]rue|TRUE|[fF]alse|FALSE)$/
const FLOW_ITEM = / *(?:"([^"\\\n]*)"|'([^'\n]*)'|([^\s,[\]{}#:][^\n,[\]{}#:]*?))(?<! ) *([,\]])/y
/** Recent keys by a hash. V8 must look up a new string before it can be a key, and most files repeat a few. */
const KEYS: string[] = Array(4096).fill('key')

function decline(): never {
  throw DECLINED
}

function toValue(plain: string): unknown {
  const first = plain.charCodeAt(0)
  if (first === 43 || (first >= DASH && first <= 57))
    return SHORT_DECIMAL.test(plain) ? Number(plain) : MAY_BE_NUMBER.test(plain) ? decline() : plain
  if (plain.length > 5 || !WORDS.test(plain)) return plain
  return plain.length === 5 ? false : plain[0] === 't' || plain[0] === 'T' ? true : null
}

class PlainReader {
  /** Where the current line's content starts, and its column. The column is -1 at the end of the text. */
  #at = 0
  #indent = 0

  /** The text ends in a line break. */
  constructor(
    private text: string,
    private deepest: number,
  ) {}

  document(): unknown {
    this.#nextLine(this.text.startsWith('---\n') ? 4 : 0)
    const value = this.#indent >= 0 && this.#startsBlock(this.#at) ? this.#block(1) : decline()
    return this.#indent < 0 ? value : decline()
  }

  #skipSpaces(at: number): number {
    while (this.text.charCodeAt(at) === SPACE) at++
    return at
  }

  /** Goes to the first line with content that starts here or later. */
  #nextLine(start: number): void {
    const { text } = this
    for (; start < text.length; start = text.indexOf('\n', this.#at) + 1) {
      const code = text.charCodeAt((this.#at = this.#skipSpaces(start)))
      if (code === NEWLINE || code === HASH) continue
      this.#indent = this.#at - start
      if (this.#indent === 0 && (text.startsWith('---', start) || text.startsWith('...', start))) decline()
      return
    }
    this.#indent = -1
  }

  /** Nothing but a comment may follow on this line. */
  #endLine(from: number): void {
    const at = this.#skipSpaces(from)
    const code = this.text.charCodeAt(at)
    if (code !== NEWLINE && (code !== HASH || this.text.charCodeAt(at - 1) !== SPACE)) decline()
    this.#nextLine(code === NEWLINE ? at + 1 : this.text.indexOf('\n', at) + 1)
  }

  #isMark(at: number, mark: number): boolean {
    return this.text.charCodeAt(at) === mark && this.text.charCodeAt(at + 1) <= SPACE
  }

  /** Where plain text stops: at the line's end, a comment, or the colon of a key. */
  #plainEnd(at: number): number {
    const { text } = this
    for (; ; at++) {
      const code = text.charCodeAt(at)
      if (code > COLON) continue
      if (code === NEWLINE || (code === COLON && text.charCodeAt(at + 1) <= SPACE)) return at
      if (code === HASH && text.charCodeAt(at - 1) === SPACE) return at
    }
  }

  #trimmed(start: number, end: number): string {
    while (this.text.charCodeAt(end - 1) === SPACE) end--
    return this.text.slice(start, end)
  }

  #startsPlain(at: number): boolean {
    return !INDICATORS[this.text.charCodeAt(at)] && !this.#isMark(at, DASH)
  }

  #startsBlock(at: number): boolean {
    return (
      this.#isMark(at, DASH) || (this.#startsPlain(at) && this.text.charCodeAt(this.#plainEnd(at)) === COLON)
    )
  }

  #block(depth: number): unknown {
    if (depth > this.deepest) decline()
    const indent = this.#indent
    const value = this.#isMark(this.#at, DASH) ? this.#list(indent, depth) : this.#map(indent, depth)
    return this.#indent > indent ? decline() : value
  }

  #list(indent: number, depth: number): unknown[] {
    const list: unknown[] = []
    while (this.#indent === indent && this.#isMark(this.#at, DASH)) {
      const at = this.#skipSpaces(this.#at + 1)
      if (this.text.charCodeAt(at) === NEWLINE || !this.#startsBlock(at))
        list.push(this.#value(at, indent, depth) ?? decline())
      else {
        this.#indent += at - this.#at
        this.#at = at
        list.push(this.#block(depth + 1))
      }
    }
    // A list that has grown by pushing keeps room for 16 more.
    return list.slice()
  }

  #map(indent: number, depth: number): Plain {
    const map: Plain = {}
    let count = 0
    for (; this.#indent === indent; count++) {
      const key = this.#key(this.#at)
      const at = this.#skipSpaces(this.#at + key.length + 1)
      const code = this.text.charCodeAt(at)
      let value = this.#value(at, indent, depth)
      const isEmpty = value === null && (code === NEWLINE || code === HASH)
      if (isEmpty && this.#indent === indent && this.#isMark(this.#at, DASH)) value = this.#block(depth + 1)
      map[key] = value
    }
    return Object.keys(map).length === count ? map : decline()
  }

  #key(at: number): string {
    const { text } = this
    const end = this.#plainEnd(at)
    if (text.charCodeAt(end) !== COLON) decline()
    const slot = (text.charCodeAt(at) * 961 + text.charCodeAt(end - 2) * 31 + (end - at) * 149) & 4095
    const key = text.slice(at, end)
    if (KEYS[slot] === key) return KEYS[slot]
    const isOdd = !this.#startsPlain(at) || key === '__proto__' || key.endsWith(' ')
    return isOdd || String(toValue(key)) !== key ? decline() : (KEYS[slot] = key)
  }

  /** What follows a key or a dash in the column `parent`. */
  #value(at: number, parent: number, depth: number): unknown {
    const code = this.text.charCodeAt(at)
    if (code === NEWLINE || code === HASH) {
      this.#endLine(at)
      if (this.#indent <= parent) return null
      if (this.#startsBlock(this.#at)) return this.#block(depth + 1)
      return /[|>]/.test(this.text[this.#at]!)
        ? decline()
        : (this.#value(this.#at, parent, depth) ?? decline())
    }
    if (this.#startsPlain(at)) return this.#plain(at, parent)
    if (code === QUOTE || code === DOUBLE_QUOTE) return this.#quoted(at, parent)
    if (this.text[at] === '|' || this.text[at] === '>') return this.#blockScalar(at, parent)
    return depth < this.deepest ? this.#flow(at) : decline()
  }

  #plain(at: number, parent: number): unknown {
    let end = this.#plainEnd(at)
    let value = this.#trimmed(at, end)
    for (this.#endLine(end); this.#indent > parent; this.#endLine(end)) {
      const gap = this.text.slice(end, this.#at)
      if (gap.includes('#')) decline()
      end = this.#plainEnd(this.#at)
      value += (gap.replaceAll(' ', '').slice(1) || ' ') + this.#trimmed(this.#at, end)
    }
    return toValue(value)
  }

  #quoted(at: number, parent: number): string {
    const { text } = this
    const quote = text[at]!
    let end = text.indexOf(quote, at + 1)
    while (quote === "'" && end > 0 && text[end + 1] === "'") end = text.indexOf(quote, end + 2)
    while (quote === '"' && end > 0 && text[end - 1] === '\\') end = text.indexOf(quote, end + 1)
    let value = end < 0 ? decline() : text.slice(at + 1, end)
    if (value.includes('\n'))
      value = value.replace(/(?<! ) *((?:\n *)+)/g, (_all, gap: string) =>
        gap.length - gap.lastIndexOf('\n') - 1 > parent ? gap.replaceAll(' ', '').slice(1) || ' ' : decline(),
      )
    this.#endLine(end + 1)
    if (quote === "'") return value.includes("'") ? value.replaceAll("''", "'") : value
    // JSON's escapes are YAML's too, and it throws at any other.
    return value.includes('\\') ? JSON.parse(`"${value}"`) : value
  }

  #blockScalar(at: number, parent: number): string {
    const { text } = this
    const [isFolded, isStripped] = [text[at] === '>', text[at + 1] === '-']
    let start = at + (isStripped ? 3 : 2)
    const indent = this.#skipSpaces(start) - start
    if (text[start - 1] !== '\n' || indent <= parent || text[start + indent] === '\n') decline()
    let [value, gap] = ['', '']
    for (let end; start < text.length; start = end + 1) {
      const content = this.#skipSpaces(start)
      end = text.indexOf('\n', content)
      if (content - start > indent && (isFolded || content === end)) decline()
      if (content === end) gap += '\n'
      else if (content - start < indent) break
      else {
        value += (value && (isFolded ? gap || ' ' : `${gap}\n`)) + text.slice(start + indent, end)
        gap = ''
      }
    }
    this.#nextLine(start)
    return isStripped ? value : `${value}\n`
  }

  #flow(at: number): unknown {
    const { text } = this
    if (text.startsWith('{}', at) || text.startsWith('[]', at))
      return (this.#endLine(at + 2), text[at] === '[' ? [] : {})
    const list: unknown[] = []
    FLOW_ITEM.lastIndex = text[at] === '[' ? at + 1 : decline()
    for (let mark; mark !== ']';) {
      const [, double, single, plain = '', after] = FLOW_ITEM.exec(text) ?? decline()
      if (INDICATORS[plain.charCodeAt(0)] || /^-(?: |$)/.test(plain)) decline()
      list.push(double ?? single ?? toValue(plain))
      mark = after
    }
    this.#endLine(FLOW_ITEM.lastIndex)
    return list.slice()
  }
}

/** The value of a text that is a map or a list of plain YAML, nested no deeper than `deepest`. Otherwise undefined. */
export function readPlainYaml(text: string, deepest: number): unknown {
  try {
    if (UNUSUAL.test(text) || !text.isWellFormed()) return undefined
    return new PlainReader(text.endsWith('\n') ? text : `${text}\n`, Math.min(deepest, 100)).document()
  } catch {
    return undefined
  }
}
