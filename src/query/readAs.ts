import { toInstant } from '../selectors/toInstant.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { isPlain } from '../util/values.js'
import type { SortedAs } from './types.js'

/** A sign or an accountant's bracket, a currency, digits with commas between thousands, and a unit. */
const AMOUNT =
  /^([-−+(]?) ?(?:[A-Z]{0,3}\p{Sc})? ?([-−]?)((?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d+)?(?:e[-+]?\d+)?) ?[%\p{Sc}]?\)?$/u
const DAY_AND_MONTH = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})(?!\d)/

/** The number that text such as `$1,850` or `-2.7%` stands for, or NaN. */
function toAmount(text: string): number {
  const [, sign, innerSign, digits] = AMOUNT.exec(text.trim()) ?? []
  return digits ? Number(digits.replaceAll(',', '')) * (/[-−(]/.test(sign! + innerSign!) ? -1 : 1) : NaN
}

/** A value in each way of reading it. A number is NaN where it cannot be read that way. */
export type Readings = Record<'number' | 'date' | 'dayFirst' | 'monthFirst', number> & { text: string }

/** How many values there are, and how many of them each way can read. */
export type ReadingCounts = Record<keyof Readings, number>
export const noReadings = (): ReadingCounts => ({ number: 0, date: 0, dayFirst: 0, monthFirst: 0, text: 0 })

/** Undefined for a blank value. */
export function readingsOf(value: unknown): Readings | undefined {
  const text = (value instanceof Date ? value.toJSON() : isPlain(value) ? '' : String(value ?? ''))?.trim()
  if (!text) return undefined
  const number = typeof value === 'number' ? value : toAmount(text)
  const dateIn = (order: string): number =>
    Number.isNaN(number) ? toInstant(text.replace(DAY_AND_MONTH, order)) : NaN
  return { text, number, date: dateIn('$&'), dayFirst: dateIn('$4-$3-$1'), monthFirst: dateIn('$4-$1-$3') }
}

export function countReadings(counts: ReadingCounts, readings: Readings | undefined, step: number): void {
  for (const way in readings)
    if (!Number.isNaN(readings[way as keyof Readings])) counts[way as keyof Readings] += step
}

/** The way that fits all the values. */
export function sortedAs(counts: ReadingCounts): SortedAs {
  const [first, second] = (['number', 'date', 'dayFirst', 'monthFirst'] as const).filter(
    (way) => counts[way] === counts.text,
  )
  return first === 'dayFirst' && second ? 'ambiguous' : (first ?? 'text')
}

export const isReadable = (readings: Readings | undefined, as: SortedAs): readings is Readings =>
  readings !== undefined && (as === 'ambiguous' || !Number.isNaN(readings[as]))

export const compareReadings = (a: Readings, b: Readings, as: SortedAs): number =>
  as === 'text' || as === 'ambiguous' ? naturalOrder(a.text, b.text) : a[as] - b[as]

/**
 * Orders a table's column as `as: 'auto'` would. `order` has the values' indexes, the blank ones last.
 * @example sortValues(['$1,850', '$950']) // { order: [1, 0], sortedAs: 'number' }
 */
export function sortValues(
  values: readonly unknown[],
  { reverse = false } = {},
): { order: number[]; sortedAs: SortedAs } {
  const [all, counts] = [values.map(readingsOf), noReadings()]
  for (const readings of all) countReadings(counts, readings, 1)
  const as = sortedAs(counts)
  const order = [...all.keys()].sort((a, b) =>
    all[a] && all[b]
      ? (reverse ? -1 : 1) * compareReadings(all[a], all[b], as)
      : Number(!all[a]) - Number(!all[b]),
  )
  return { order, sortedAs: as }
}
