import { toInstant } from '../selectors/toInstant.js'
import type { SortKey } from './types.js'

/** A sign or an accountant's bracket, a currency, digits with commas between thousands, and a unit. */
const AMOUNT =
  /^([-−+(]?) ?(?:[A-Z]{0,3}\p{Sc})? ?([-−]?)((?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d+)?(?:e[-+]?\d+)?) ?[%\p{Sc}]?\)?$/u
const DAY_AND_MONTH = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})(?!\d)/

/** The number that text such as `$1,850` or `-2.7%` stands for, or NaN. */
function toAmount(text: string): number {
  const [, sign, innerSign, digits] = AMOUNT.exec(text.trim()) ?? []
  return digits ? Number(digits.replaceAll(',', '')) * (/[-−(]/.test(sign! + innerSign!) ? -1 : 1) : NaN
}

/** A value as a sort key's `as` reads it. Undefined where it cannot be read that way. */
export function readAs(as: NonNullable<SortKey['as']>, value: unknown): number | string | undefined {
  const text = value instanceof Date ? value.toJSON() : typeof value === 'object' ? '' : String(value ?? '')
  if (as === 'text') return text || undefined
  const number =
    as === 'number'
      ? toAmount(text)
      : toInstant(text.trim().replace(DAY_AND_MONTH, as === 'dayFirst' ? '$4-$3-$1' : '$4-$1-$3'))
  return Number.isNaN(number) ? undefined : number
}
