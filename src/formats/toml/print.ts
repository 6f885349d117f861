import { isPlain, type Plain } from '../../store/values.js'
import { isHugeInteger, numberText, printFlow, type Dialect } from '../edit/flow.js'
import type { Spelling } from '../edit/spellings.js'
import { unwritable } from '../fault.js'
import type { Keys } from './syntax.js'

const DATE =
  /^(?:\d{4}-\d\d-\d\d(?:[Tt ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:[Zz]|[+-]\d\d:\d\d)?)?|\d\d:\d\d(?::\d\d(?:\.\d+)?)?)$/

// eslint-disable-next-line no-control-regex
const fitsLiteral = (text: string): boolean => !/[\0-\x1f\x7f']/.test(text)
const basic = (text: string): string => JSON.stringify(text).replaceAll('\x7f', '\\u007f')

export const printKey = (key: string): string => (/^[\w-]+$/.test(key) ? key : basic(key))

export const dialectOf = (spelling: Spelling): Dialect => ({
  colon: ' = ',
  space: ' ',
  padding: ' ',
  key: printKey,
  scalar(value, like) {
    const moved = spelling(value, like)
    if (moved) return moved
    if (value === null) throw unwritable('TOML has no null. Delete the key instead.')
    if (typeof value === 'number') {
      const number = numberText(value).replace('Infinity', 'inf').replace('NaN', 'nan')
      return /^-?\d+$/.test(number) && (number === '-0' || /^[-+]?\d[\d_]*[.e]/i.test(like))
        ? `${number}.0`
        : number
    }
    if (typeof value !== 'string' || isHugeInteger(value, like) || (DATE.test(like) && DATE.test(value)))
      return String(value)
    if (/^(?:"""|''')/.test(like) && value.includes('\n'))
      return `"""\n${value
        .split('\n')
        .map((line) => basic(line).slice(1, -1))
        .join('\n')}"""`
    return like[0] === "'" && fitsLiteral(value) ? `'${value}'` : basic(value)
  },
})

export const dotted = (keys: Keys): string =>
  keys
    .filter((key) => typeof key === 'string')
    .map(printKey)
    .join('.')
export const isTables = (value: unknown): value is Plain[] =>
  Array.isArray(value) && value.length > 0 && value.every(isPlain)
export const needsHeader = (value: unknown): boolean => isPlain(value) || isTables(value)
export const printPair = (keys: Keys, value: unknown, dialect: Dialect, indent = ''): string =>
  `${indent}${dotted(keys)} = ${printFlow(value, dialect)}\n`

/** A table or a list of tables, each after a blank line. */
export function printTables(keys: Keys, value: unknown, dialect: Dialect): string {
  const print = (header: string, table: Plain): string => {
    const entries = Object.entries(table)
    const pairs = entries
      .filter(([, one]) => !needsHeader(one))
      .map(([key, one]) => printPair([key], one, dialect))
    return `\n${header}\n${pairs.join('')}${entries
      .filter(([, one]) => needsHeader(one))
      .map(([key, one]) => printTables([...keys, key], one, dialect))
      .join('')}`
  }
  return isTables(value)
    ? value.map((table) => print(`[[${dotted(keys)}]]`, table)).join('')
    : print(`[${dotted(keys)}]`, value as Plain)
}
