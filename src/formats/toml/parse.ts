import { isPlain, setOwn } from '../../util/values.js'
import { andThen, lazy, type Eventually } from '../../util/eventually.js'
import { Fault, faultAt } from '../fault.js'
import { ensureRoomFor } from '../heap.js'
import { pastLimit, type Limits } from '../limits.js'
import { explained } from '../pasted.js'

const smolToml = lazy(() => import('smol-toml'))

// What is out of range is left for the parser to refuse.
const DAY = String.raw`\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)(?:\.\d+)?)?`
const DATE = String.raw`(?<![\w-])(${DAY}(?:[Tt ]${TIME}(?:[Zz]|[+-]\d\d:\d\d)?)?|${TIME})(?![\w-])`
/** Strings and comments are matched only to be passed over, also where they are left open. */
const SKIPPED = String.raw`"""[^"\\]*(?:(?:\\.|"(?!""))[^"\\]*)*"{0,5}|'''.*?(?:'{3,5}|$)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?|#[^\n]*`
const TOKEN = new RegExp(`${SKIPPED}|${DATE}`, 'gs')

/** For each key, the parser keeps a hash table beside the value. */
const WEIGHTS = { '=': 400, '[': 220, '{': 320, '.': 60, ',': 24, quoted: 1.5, other: 1.5 }

const isNoDay = (date: string): boolean =>
  date[4] === '-' && new Date(date.slice(0, 10)).getUTCDate() !== Number(date.slice(8, 10))

/** The parser would round a date through `Date`, so it gets each in quotes. A key in quotes is the same key. */
function quoteDates(text: string): string {
  if (!/\d\d[-:]\d\d/.test(text)) return text
  ensureRoomFor(text, { ...WEIGHTS, '-"\'#': 60, other: 4 })
  return text.replace(TOKEN, (token, date: string | undefined, at: number) => {
    const isKey = (): boolean =>
      /^[ \t]*[=.]/.test(text.slice(at + token.length, at + token.length + 40)) ||
      /(?:^|\n)[ \t]*\[+$/.test(text.slice(Math.max(0, at - 40), at))
    if (date && isNoDay(date) && !isKey())
      throw faultAt('PARSE', `Invalid TOML: there is no day ${date.slice(0, 10)}.`, text, at)
    return date ? `"${date}"` : token
  })
}

/** Dates and huge integers become strings. */
export function parseToml(text: string, limits: Limits): Eventually<unknown> {
  return andThen(smolToml(), ({ parse, TomlError }) => {
    function read(toml: string): unknown {
      try {
        return parse(toml, { integersAsBigInt: 'asNeeded', maxDepth: limits.depth })
      } catch (thrown) {
        if (!(thrown instanceof TomlError)) throw thrown
        // The quotes around dates have moved the columns.
        if (toml !== text) read(text)
        const cause = thrown.message.split('\n')[0]!.replace('Invalid TOML document: ', '')
        if (cause.startsWith('document contains excessively nested'))
          throw pastLimit(limits, 'depth', thrown.line)
        throw explained(new Fault('PARSE', `Invalid TOML: ${cause}.`, thrown.line, thrown.column), text)
      }
    }
    ensureRoomFor(text, WEIGHTS)
    return toPlain(read(quoteDates(text)), limits, 0)
  })
}

function toPlain(value: unknown, limits: Limits, depth: number): unknown {
  if (typeof value === 'bigint') return String(value)
  if (value instanceof Date) return value.toISOString()
  if (!Array.isArray(value) && !isPlain(value)) return value
  if (depth >= limits.depth) throw pastLimit(limits, 'depth')
  if (Array.isArray(value)) return value.map((item) => toPlain(item, limits, depth + 1))
  const table = {}
  for (const key of Object.keys(value)) setOwn(table, key, toPlain(value[key], limits, depth + 1))
  return table
}
