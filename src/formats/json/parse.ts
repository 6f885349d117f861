import { setOwn } from '../../store/values.js'
import { andThen, lazy, type Eventually } from '../eventually.js'
import { Fault, faultAt } from '../fault.js'
import { pastLimit, type Limits } from '../limits.js'

const jsonc = lazy(() => import('jsonc-parser'))

// Spelt out, as the engine then skips ahead, which it does not for `\d{16}`.
const LONG_DIGITS = new RegExp('\\d'.repeat(16))
const LONG_INTEGER = /(?:^|[\s:,[])-?\d{16,}(?:$|[\s,\]}])/
/** Below this length, even the deepest text is cheap to parse, and freezing finds its depth. */
const ALWAYS_CHEAP = 1_000_000

export const emptyFault = (): Fault => new Fault('EMPTY', 'The file is empty, and JSON needs a value.')

/** An integer that a number cannot hold exactly keeps its digits. */
export const exactInteger = (digits: string, value: number): number | string =>
  Number.isSafeInteger(value) || !/^[+-]?(?:\d+|0x[\da-f]+)$/i.test(digits) ? value : digits.replace('+', '')

/** A quick look at a long text, before a parser spends its memory on brackets. */
export function nestsTooDeeply(text: string, { depth }: Limits): boolean {
  if (text.length < ALWAYS_CHEAP) return false
  for (let at = 0, level = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === 34)
      for (at++; at < text.length && text.charCodeAt(at) !== 34; at++)
        at += text.charCodeAt(at) === 92 ? 1 : 0
    else if (code === 93 || code === 125) level--
    else if ((code === 91 || code === 123) && ++level > depth) return true
  }
  return false
}

/** Plain JSON goes through `JSON.parse`. Comments, trailing commas, huge integers and errors go the slow way. */
export function parseJson(text: string, limits: Limits): Eventually<unknown> {
  if (!(LONG_DIGITS.test(text) && LONG_INTEGER.test(text)) && !nestsTooDeeply(text, limits)) {
    try {
      return JSON.parse(text)
    } catch {
      if (text.trim() === '') throw emptyFault()
    }
  }
  return andThen(jsonc(), (library) => parseTolerantly(library, text, limits))
}

function parseTolerantly(library: typeof import('jsonc-parser'), text: string, limits: Limits): unknown {
  const top: unknown[] = []
  const open: object[] = [top]
  let key = ''
  function add(value: unknown): void {
    const parent = open.at(-1)!
    if (Array.isArray(parent)) parent.push(value)
    else setOwn(parent, key, value)
  }
  function enter(value: object, line: number): void {
    add(value)
    if (open.push(value) - 1 > limits.depth) throw pastLimit(limits, 'depth', line + 1)
  }

  const visitor: import('jsonc-parser').JSONVisitor = {
    onObjectBegin: (_offset, _length, line) => enter({}, line),
    onArrayBegin: (_offset, _length, line) => enter([], line),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onObjectProperty: (name) => void (key = name),
    onLiteralValue: (value: unknown, offset, length) =>
      add(typeof value === 'number' ? exactInteger(text.slice(offset, offset + length), value) : value),
    onError(code, offset) {
      if (top.length === 0 && offset >= text.length) throw emptyFault()
      const cause = library
        .printParseErrorCode(code)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase()
      throw faultAt('PARSE', `Invalid JSON: ${cause}.`, text, offset)
    },
  }
  library.visit(text, visitor, { allowTrailingComma: true })
  return top[0]
}
