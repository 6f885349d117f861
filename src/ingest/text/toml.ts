import { isPlain, setOwn } from '../../store/values.js'
import { andThen, lazy, type Eventually } from '../eventually.js'
import { Fault } from '../fault.js'
import { pastLimit, type Limits } from '../limits.js'

const smolToml = lazy(() => import('smol-toml'))

/** Dates and huge integers become strings. */
export function parseToml(text: string, limits: Limits): Eventually<unknown> {
  return andThen(smolToml(), ({ parse, TomlError }) => {
    try {
      return toPlain(parse(text, { integersAsBigInt: 'asNeeded', maxDepth: limits.depth }), limits, 0)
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
  if (value instanceof Date) return value.toISOString().replace('.000', '')
  if (!Array.isArray(value) && !isPlain(value)) return value
  if (depth >= limits.depth) throw pastLimit(limits, 'depth')
  if (Array.isArray(value)) return value.map((item) => toPlain(item, limits, depth + 1))
  const table = {}
  for (const key of Object.keys(value)) setOwn(table, key, toPlain(value[key], limits, depth + 1))
  return table
}
