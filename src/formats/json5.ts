import { andThen, lazy } from './eventually.js'
import { Fault } from './fault.js'
import { emptyFault, exactInteger, nestsTooDeeply } from './json/parse.js'
import { pastLimit } from './limits.js'
import { BUILT_IN_KEY, definePlugin, type Plugin } from './plugin.js'

const library = lazy(async () => (await import('json5')).default)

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
  definePlugin({
    name: 'json5',
    filetype: 'datafile',
    watchExtensions: ['.json5'],
    cacheKey: BUILT_IN_KEY,
    parse: (source) =>
      andThen(library(), ({ parse }) => {
        const text = source.text()
        if (text.trim() === '') throw emptyFault()
        if (nestsTooDeeply(text, source.limits)) throw pastLimit(source.limits, 'depth')
        try {
          return { data: parse(quoteHugeIntegers(text)) }
        } catch (thrown) {
          const { message, lineNumber, columnNumber } = thrown as Error & {
            lineNumber?: number
            columnNumber?: number
          }
          throw new Fault(
            'PARSE',
            `Invalid ${message.replace(/ at \d+:\d+$/, '')}.`,
            lineNumber,
            columnNumber,
          )
        }
      }),
  })
