import { setOwn } from '../../util/values.js'
import { andThen, lazy, type Eventually } from '../../util/eventually.js'
import { Fault, faultAt } from '../fault.js'
import { ensureRoom } from '../heap.js'
import { pastLimit, type Limits } from '../limits.js'
import { explained } from '../pasted.js'
import { weighJson } from './weigh.js'

const jsonc = lazy(() => import('jsonc-parser'))

// Spelt out, as the engine then skips ahead, which it does not for `\d{16}`.
const LONG_DIGITS = new RegExp('\\d'.repeat(16))
const LONG_INTEGER = /(?:^|[\s:,[])-?\d{16,}(?:$|[\s,\]}])/
const COMMON_MISTAKES: readonly [RegExp, string][] = [
  [/^(?:NaN|[-+]?Infinity|undefined)/, 'JSON has no $&. Write null, or put it in quotes'],
  [/^(?:True|False|None)/, "$& is Python's word. JSON has true, false and null"],
  [/^'/, 'JSON has no single quotes. Use double quotes, or name the file .json5'],
]

export const emptyFault = (): Fault => new Fault('EMPTY', 'The file is empty, and JSON needs a value.')

/** An integer that a number cannot hold exactly keeps its digits. */
export const exactInteger = (digits: string, value: number): number | string =>
  Number.isSafeInteger(value) || !/^[+-]?(?:\d+|0x[\da-f]+)$/i.test(digits) ? value : digits.replace('+', '')

/** Plain JSON goes through `JSON.parse`. Comments, trailing commas, huge integers and errors go the slow way. */
export function parseJson(text: string, limits: Limits): Eventually<unknown> {
  const { depth, bytes } = weighJson(text)
  if (bytes > 0 && depth <= limits.depth) ensureRoom(bytes)
  if (!(LONG_DIGITS.test(text) && LONG_INTEGER.test(text)) && depth <= limits.depth) {
    try {
      return JSON.parse(text)
    } catch {
      if (text.trim() === '') throw emptyFault()
    }
  }
  return andThen(jsonc(), (library) => {
    // Objects and arrays that grow one item at a time are larger.
    if (bytes > 0 && depth <= limits.depth) ensureRoom(bytes * 2.5)
    return parseTolerantly(library, text, limits)
  })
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
      const here = text.slice(offset, offset + 10)
      const [pattern, advice] = COMMON_MISTAKES.find(([one]) => one.test(here)) ?? []
      const mistake = pattern?.exec(here)![0].replace(pattern, advice!)
      throw explained(faultAt('PARSE', `Invalid JSON: ${mistake ?? cause}.`, text, offset), text)
    },
  }
  library.visit(text, visitor, { allowTrailingComma: true })
  return top[0]
}
