// Spells scalars so that readers of YAML 1.2 and of YAML 1.1 agree on their types.

import { isHugeInteger, numberText } from '../edit/numbers.js'

// What no YAML scalar may hold unescaped, and what other readers take for a line end.
// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]|\p{Cs}/gu
const NOT_PLAIN = /^$|^[\s\-?:,[\]{}#&*!|>'"%@`=~]|^\.\.\.|^<<$|[\s:]$|:\s|\s#|[\n\t]/
const TYPED =
  /^(?:null|true|false|y|n|yes|no|on|off|[-+]?\.(?:inf|nan)|[-+]?0[xob][\da-f_]+|[-+]?[\d_.:]*\d[\d_.:]*(?:e[-+]?\d+)?)$/i
/** These are strings in YAML 1.2, but a boolean and a date in YAML 1.1. */
const OLD_BOOLEAN = /^(?:[yY]es|YES|[nN]o|NO|[oO]n|ON|[oO]ff|OFF|[yYnN])$/
const TIMESTAMP =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:(?:[Tt]|[ \t]+)(\d\d?):(\d\d):(\d\d)(?:\.\d*)?(?:[ \t]*(?:Z|[-+]\d\d?(?::\d\d)?))?)?$/

const hasUnprintable = (text: string): boolean => text.search(UNPRINTABLE) >= 0

function isRealDate(text: string): boolean {
  const [year, month, day, hour, minute, second] =
    TIMESTAMP.exec(text)
      ?.slice(1)
      .map((part) => Number(part ?? 0)) ?? []
  const date = new Date(Date.UTC(year!, month! - 1, day!, hour, minute, second))
  return date.getUTCMonth() === month! - 1 && date.getUTCDate() === day && date.getUTCMinutes() === minute
}

/** A word that replaces a boolean of YAML 1.1, or a date that replaces a date, is meant as one too. */
const keepsType = (value: string, like: string): boolean =>
  (OLD_BOOLEAN.test(like) && OLD_BOOLEAN.test(value)) || (TIMESTAMP.test(like) && isRealDate(value))

/** Whether a text can be written as a block, after `|`. */
export const fitsLiteral = (value: string): boolean =>
  /^\S/.test(value) && !/\n\s+$/.test(value) && !hasUnprintable(value)

/** On one line. `like` is the text whose style to follow, and `usualQuote` the file's own. */
export function printScalar(value: unknown, like: string, usualQuote: string, isInFlow: boolean): string {
  if (value instanceof Date) return value.toJSON()
  if (typeof value === 'number')
    return Number.isNaN(value)
      ? '.nan'
      : numberText(value)
          .replace('Infinity', '.inf')
          .replace(/^-0$/, '-0.0')
          .replace(/^(-?\d)e/, '$1.0e')
  if (typeof value !== 'string' || isHugeInteger(value, like) || keepsType(value, like)) return String(value)
  const needsEscapes = hasUnprintable(value) || value.includes('\n')
  const isPlain =
    !needsEscapes &&
    !NOT_PLAIN.test(value) &&
    !TYPED.test(value) &&
    !TIMESTAMP.test(value) &&
    !(isInFlow && /[,:?[\]{}]/.test(value))
  const quote = /^["']/.exec(like)?.[0] ?? (isPlain ? '' : usualQuote)
  if (quote !== '"' && !needsEscapes) return quote + (quote ? value.replaceAll("'", "''") : value) + quote
  return JSON.stringify(value).replace(
    UNPRINTABLE,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
