import { andThen, lazy } from '../util/eventually.js'
import { dataInput } from './edit/input.js'
import { Fault } from './fault.js'
import { ensureRoomFor } from './heap.js'
import { emptyFault, exactInteger } from './json/parse.js'
import { weighJson } from './json/weigh.js'
import { pastLimit } from './limits.js'
import { explained } from './pasted.js'
import { BUILT_IN_KEY, defineBuiltIn, type Plugin } from './plugin.js'

const library = lazy(async () => (await import('json5')).default)

/** The parser builds each string a character at a time, and V8 keeps the pieces. */
const WEIGHTS = { '{': 64, '[': 180, ',': 20, ':': 16, ' \n0123456789': 2, quoted: 30, other: 16 }

/** Strings and comments are matched only to be passed over, also where they are left open. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|'[^'\\]*(?:\\.[^'\\]*)*'?|\/\/[^\n]*|\/\*.*?(?:\*\/|$)|[\w$.+-]+/gs

/** The parser has no way to keep a huge integer's digits, so it gets them in quotes. */
function quoteHugeIntegers(text: string): string {
  if (!/\d{16}|0x[\da-f]{14}/i.test(text)) return text
  return text.replace(TOKEN, (token) => {
    const value = exactInteger(token, Number(token.replace(/^[+-]/, '')))
    return typeof value === 'string' ? `"${value}"` : token
  })
}

/** JSON5. */
export const json5 = (): Plugin =>
  defineBuiltIn({
    name: 'json5',
    filetype: 'datafile',
    watchExtensions: ['.json5'],
    cacheKey: BUILT_IN_KEY,
    stringify: async (file, old) => (await import('./json/edit.js')).editJson5(dataInput(file, old)),
    parse: (source) =>
      andThen(library(), ({ parse }) => {
        const text = source.text()
        if (text.trim() === '') throw emptyFault()
        if (weighJson(text).depth > source.limits.depth) throw pastLimit(source.limits, 'depth')
        ensureRoomFor(text, WEIGHTS)
        try {
          return { data: parse(quoteHugeIntegers(text)) }
        } catch (thrown) {
          const { message, lineNumber, columnNumber } = thrown as Error & {
            lineNumber?: number
            columnNumber?: number
          }
          throw explained(
            new Fault('PARSE', `Invalid ${message.replace(/ at \d+:\d+$/, '')}.`, lineNumber, columnNumber),
            text,
          )
        }
      }),
  })
