import type { Rule } from '../util/checkOptions.js'
import { quietly } from '../util/eventually.js'
import { isPlain, valueAt, type Plain } from '../util/values.js'

const ONE_OR_LIST =
  'items prefixItems additionalItems unevaluatedItems contains additionalProperties unevaluatedProperties propertyNames not if then else allOf anyOf oneOf'.split(
    ' ',
  )
const BY_NAME = [
  'properties',
  'patternProperties',
  'dependentSchemas',
  'dependencies',
  '$defs',
  'definitions',
]

/** A schema and all those inside it, each with the keys that lead to it. */
export function* subschemasOf(
  schema: unknown,
  keys: readonly string[] = [],
): Generator<[Plain, readonly string[]]> {
  if (!isPlain(schema)) return
  yield [schema, keys]
  for (const [keyword, value] of Object.entries(schema)) {
    const hasMany = ONE_OR_LIST.includes(keyword)
      ? Array.isArray(value)
      : BY_NAME.includes(keyword) && isPlain(value)
    if (hasMany)
      for (const [key, one] of Object.entries(value as object))
        yield* subschemasOf(one, [...keys, keyword, key])
    else if (ONE_OR_LIST.includes(keyword)) yield* subschemasOf(value, [...keys, keyword])
  }
}

/** The validator reads patterns in Unicode mode, which refuses what is common in real ones: `\-`, `\_` and `[\w-.]`. */
export function relaxPatterns(schema: Plain): void {
  const relax = (pattern: string): string =>
    isExpression(pattern)
      ? pattern
      : pattern.replace(/\\[wdsWDS]-(?=[^[]*\])|\\[^]/g, (token) =>
          token.length > 2
            ? `${token.slice(0, 2)}\\-`
            : /[-_ !"#%&',:;<=>@`~]/.test(token[1]!)
              ? `\\x${token.charCodeAt(1).toString(16)}`
              : token,
        )
  if (typeof schema.pattern === 'string') schema.pattern = relax(schema.pattern)
  if (isPlain(schema.patternProperties))
    schema.patternProperties = Object.fromEntries(
      Object.entries(schema.patternProperties).map(([key, one]) => [relax(key), one]),
    )
}

const isExpression = (value: unknown): boolean =>
  typeof value === 'string' && Boolean(quietly(() => new RegExp(value, 'u')))
const isSchema = (value: unknown): boolean => isPlain(value) || typeof value === 'boolean'
const aNumber: Rule = ['a number', (value) => typeof value === 'number']
const someSchemas: Rule = ['a list of schemas', (value) => Array.isArray(value) && value.every(isSchema)]

/** The validator does not check a schema. With one of these mistakes, it would fail every file, or pass them all. */
const RULES: Record<string, Rule> = {
  type: [
    'string, number, integer, boolean, null, array or object',
    (value) =>
      [value]
        .flat()
        .every((one) => /^(?:string|number|integer|boolean|null|array|object)$/.test(String(one))),
  ],
  required: ['a list of names', Array.isArray],
  enum: ['a list', Array.isArray],
  pattern: ['a regular expression', isExpression],
  properties: ['an object of schemas', (value) => isPlain(value) && Object.values(value).every(isSchema)],
  patternProperties: [
    'an object whose keys are regular expressions',
    (value) => isPlain(value) && Object.keys(value).every(isExpression),
  ],
  items: ['a schema', (value) => [value].flat().every(isSchema)],
  $ref: ['a path or a pointer', (value) => typeof value === 'string'],
  allOf: someSchemas,
  anyOf: someSchemas,
  oneOf: someSchemas,
  ...Object.fromEntries(
    ['minimum', 'maximum', 'minLength', 'maxLength', 'minItems', 'maxItems'].map((name) => [name, aNumber]),
  ),
}

/** The first mistake in one schema's own keywords, if it has any. */
export function mistakeIn(schema: Plain): [keyword: string, cause: string] | undefined {
  if ('$dynamicRef' in schema) return ['$dynamicRef', 'is not supported. Use $ref']
  const wrong = Object.entries(RULES).find(
    ([keyword, [, test]]) => schema[keyword] !== undefined && !test(schema[keyword]),
  )
  return wrong && [wrong[0], `must be ${wrong[1][0]}`]
}

/** Real schemas name their draft loosely, or not at all. Draft 7 reads draft 6 too. */
export function draftOf(schema: unknown): '4' | '7' | '2019-09' | '2020-12' {
  const named = String(valueAt(schema, ['$schema']))
  if (/draft-0?[34]/.test(named)) return '4'
  if (/draft-0?[67]/.test(named)) return '7'
  if (named.includes('2019')) return '2019-09'
  const isOld = [...subschemasOf(schema)].some(
    ([one]) => one.exclusiveMinimum === true || one.exclusiveMaximum === true,
  )
  return isOld ? '4' : '2020-12'
}
