import { aBoolean, anObject, aString, type Rule } from '../util/checkOptions.js'
import { isContainer, isPlain } from '../util/values.js'
import type { FileQuery, SortKey } from './types.js'

export const malformed = (part: string, cause: string): TypeError =>
  new TypeError(`The query's "${part}" ${cause}.`)

const isName = aString[1]
const aCount: Rule = [
  'a whole number, 0 or more',
  (value) => Number.isInteger(value) && (value as number) >= 0,
]

const QUERY_RULES = {
  from: ['a glob or a list of globs', (value) => [value].flat().every(isName)],
  types: ['a list of filetypes', (value) => Array.isArray(value) && value.every(isName)],
  pathsBelow: aString,
  groupLimit: aCount,
  where: anObject,
  text: ['a string', (value) => typeof value === 'string'],
  sortBy: [
    'a key path, { key }, or a list of them',
    (value) => [value].flat().every((one) => isName(one) || isPlain(one)),
  ],
  reverse: aBoolean,
  offset: aCount,
  limit: aCount,
  groupBy: aString,
  keys: aBoolean,
} satisfies Record<keyof FileQuery, Rule>

const SORT_RULES = {
  key: aString,
  reverse: aBoolean,
  as: [
    '"number", "dayFirst", "monthFirst", "text" or "auto"',
    (value) => /^(?:number|dayFirst|monthFirst|text|auto)$/.test(String(value)),
  ],
} satisfies Record<keyof SortKey, Rule>

function checkParts(parts: object, rules: Record<string, Rule>, prefix: string): void {
  for (const [name, value] of Object.entries(parts)) {
    if (!Object.hasOwn(rules, name))
      throw malformed(prefix + name, `is not known. Known: ${Object.keys(rules).join(', ')}`)
    if (!rules[name]![1](value)) throw malformed(prefix + name, `must be ${rules[name]![0]}`)
  }
}

export const sortKeysOf = ({ sortBy = [] }: FileQuery): SortKey[] =>
  [sortBy].flat().map((one) => (typeof one === 'string' ? { key: one } : one))

/** A query as JSON, which is also its identity. Throws for a value that JSON would change. */
export function toQueryJson(query: unknown): string {
  if (!isPlain(query)) throw new TypeError('A query must be an object.')
  return JSON.stringify(query, (key, value: unknown) => {
    const isJson =
      typeof value === 'number'
        ? Number.isFinite(value)
        : !value || isContainer(value) || /string|boolean/.test(typeof value)
    const operands = isPlain(value) ? Object.entries(value) : []
    // An optional filter, such as `{ $gte: undefined }`.
    if (
      operands.length > 0 &&
      operands.every(([name, operand]) => name[0] === '$' && operand === undefined) &&
      key &&
      !/^\d+$|^where$/.test(key)
    )
      return undefined
    if (isJson) return value
    if (typeof value === 'number') throw malformed(key, `must be a finite number, but is ${value}`)
    throw malformed(key, `must be JSON${value instanceof RegExp ? '. To find text, use $contains' : ''}`)
  })
}

/** Checks all but the conditions in `where`, which are checked as they are compiled. */
export function readQuery(json: string): FileQuery {
  const query = JSON.parse(json) as FileQuery
  checkParts(query, QUERY_RULES, '')
  for (const key of sortKeysOf(query))
    checkParts(Object.assign({ key: undefined }, key), SORT_RULES, 'sortBy.')
  return query
}
