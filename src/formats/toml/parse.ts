import { isPlain, setOwn } from '../../store/values.js'
import { andThen, lazy, type Eventually } from '../eventually.js'
import { Fault } from '../fault.js'
import { pastLimit, type Limits } from '../limits.js'

const smolToml = lazy(() => import('smol-toml'))

// What is out of range is left for the parser to refuse.
const DAY = String.raw`\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)(?:\.\d+)?)?`
const DATE = String.raw`(?<![\w-])(${DAY}(?:[Tt ]${TIME}(?:[Zz]|[+-]\d\d:\d\d)?)?|${TIME})(?![\w-])`
/** Strings and comments are matched only to be passed over, also where they are left open. */
const SKIPPED = String.raw`"""[^"\\]*(?:(?:\\.|"(?!""))[^"\\]*)*"{0,5}|'''.*?(?:'{3,5}|$)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?|#[^\n]*`
const TOKEN = new RegExp(`${SKIPPED}|${DATE}`, 'gs')

/** The parser would round a date through `Date`, so it gets each in quotes. A key in quotes is the same key. */
const quoteDates = (text: string): string =>
  /\d\d[-:]\d\d/.test(text)
    ? text.replace(TOKEN, (token, date?: string) => (date ? `"${date}"` : token))
    : text

/** Dates and huge integers become strings. */
export function parseToml(text: string, limits: Limits): Eventually<unknown> {
  return andThen(smolToml(), ({ parse, TomlError }) => {
    try {
      return toPlain(
        parse(quoteDates(text), { integersAsBigInt: 'asNeeded', maxDepth: limits.depth }),
        limits,
        0,
      )
    } catch (thrown) {
      if (!(thrown instanceof TomlError)) throw thrown
      if (thrown.message.includes('nested')) throw pastLimit(limits, 'depth', thrown.line)
      const cause = thrown.message.split('\n')[0]!.replace('Invalid TOML document: ', '')
      throw new Fault('PARSE', `Invalid TOML: ${cause}.`, thrown.line, thrown.column)
    }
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
