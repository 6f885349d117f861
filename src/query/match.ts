import { toInstant } from '../selectors/toInstant.js'
import { toKeyPath } from '../util/keyPath.js'
import { toNfc } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { isContainer, isPlain, isSameData, type Plain } from '../util/values.js'
import { malformed } from './check.js'

type Test = (value: unknown) => boolean
/** Tests all the values that a key path leads to. */
type FieldTest = (values: readonly unknown[]) => boolean

const DEEPEST = 16

const isOperators = (value: unknown): value is Plain =>
  isPlain(value) && Object.keys(value).some((key) => key[0] === '$')

// These run for every file, so they make no closure per call: collecting those took longer than the tests.

/** Holds if a value passes or, where that is a list, one of its items does. */
function any(test: Test): FieldTest {
  const passes: Test = (value) => test(value) || (Array.isArray(value) && value.some(test))
  return (values) => values.some(passes)
}

const all =
  <T>(tests: readonly ((value: T) => boolean)[]): ((value: T) => boolean) =>
  (value) => {
    for (let i = 0; i < tests.length; i++) if (!tests[i]!(value)) return false
    return true
  }

const not =
  (test: FieldTest): FieldTest =>
  (values) =>
    !test(values)

/** Gives the sign of a value's difference from the operand. It is NaN, which passes no test, for another type. */
function differenceFrom(operand: Untyped): (value: Untyped) => number {
  const instant =
    typeof operand === 'string'
      ? toInstant(/^\d{4}(?:-\d\d)?$/.test(operand) ? `${operand}-01-01`.slice(0, 10) : operand)
      : NaN
  // In JSON, a `Date` has become such text. It compares with other dates by time.
  const wasDate = !Number.isNaN(instant) && new Date(instant).toJSON() === operand
  return (value) => {
    if (wasDate && typeof value === 'string') return toInstant(value) - instant
    if (value === operand || (operand === null && value === undefined)) return 0
    if (value instanceof Date) return +value - instant
    if (typeof value !== typeof operand) return NaN
    if (typeof value === 'object') return isSameData(value, operand) ? 0 : NaN
    return value < operand ? -1 : value > operand ? 1 : NaN
  }
}

function compared(operand: unknown, holds = (difference: number): boolean => difference === 0): FieldTest {
  const difference = differenceFrom(operand)
  return any((value) => holds(difference(value)))
}

/** Whether text, a number or a date contains this text, in any letter case. */
function contains(text: string): Test {
  const fold = (one: string): string => toNfc(one).toLowerCase()
  const wanted = fold(text)
  return (value) =>
    (value instanceof Date
      ? fold(String(value.toJSON()))
      : value === undefined || typeof value === 'object'
        ? ''
        : fold(String(value))
    ).includes(wanted)
}

export function containsAnywhere(text: string): Test {
  const test = contains(text)
  const anywhere: Test = (value) => (isContainer(value) ? Object.values(value).some(anywhere) : test(value))
  return anywhere
}

function compileOperator(name: string, operand: Untyped, part: string, depth: number): FieldTest {
  function checked(isRight: boolean, expected: string): Untyped {
    if (!isRight) throw malformed(part, `must be ${expected}`)
    return operand
  }
  const eachValue = (): FieldTest[] =>
    (checked(Array.isArray(operand) && !operand.some(isOperators), 'a list of values') as unknown[]).map(
      (one) => compared(one),
    )
  const ordered = (holds: (difference: number) => boolean): FieldTest =>
    compared(checked(!isContainer(operand), 'text, a number or a date'), holds)
  switch (name) {
    case '$eq':
      return compared(operand)
    case '$ne':
      return not(compared(operand))
    case '$gt':
      return ordered((difference) => difference > 0)
    case '$gte':
      return ordered((difference) => difference >= 0)
    case '$lt':
      return ordered((difference) => difference < 0)
    case '$lte':
      return ordered((difference) => difference <= 0)
    case '$in': {
      const tests = eachValue()
      return (values) => tests.some((test) => test(values))
    }
    case '$nin':
      return not(compileOperator('$in', operand, part, depth))
    case '$all': {
      const tests = (checked(Array.isArray(operand), 'a list') as unknown[]).map((one) =>
        compileField(one, part, depth + 1),
      )
      return (values) => tests.length > 0 && tests.every((test) => test(values))
    }
    case '$exists':
      checked(typeof operand === 'boolean', 'true or false')
      return (values) => values.some((value) => value !== undefined) === operand
    case '$size':
      checked(Number.isInteger(operand) && operand >= 0, 'a whole number, 0 or more')
      return (values) => values.some((value) => Array.isArray(value) && value.length === operand)
    case '$contains':
      return any(contains(checked(typeof operand === 'string', 'text')))
    case '$not':
      return not(compileField(checked(isOperators(operand), 'an object of operators'), part, depth + 1))
    case '$elemMatch': {
      const test = compileItem(checked(isPlain(operand), 'an object'), part, depth + 1)
      return (values) => values.some((value) => Array.isArray(value) && value.some(test))
    }
  }
  throw malformed(
    part,
    'is not an operator. Known: $eq, $ne, $gt, $gte, $lt, $lte, $in, $nin, $exists, $all, $size, $elemMatch, $not, $contains',
  )
}

/** In `$elemMatch`, conditions are on the item itself, or on its fields. */
function compileItem(conditions: Plain, part: string, depth: number): Test {
  if (Object.keys(conditions).some((key) => /^\$(?!(?:and|or|nor)$)/.test(key))) {
    const test = compileField(conditions, part, depth)
    return (item) => test([item])
  }
  const test = compileWhere(conditions, part, depth)
  return (item) => isPlain(item) && test(item)
}

function checkDepth(part: string, depth: number): void {
  if (depth > DEEPEST) throw malformed(part, `is nested more than ${DEEPEST} levels deep`)
}

function compileField(condition: unknown, part: string, depth: number): FieldTest {
  checkDepth(part, depth)
  if (!isOperators(condition)) return compared(condition)
  const tests = Object.entries(condition).map(([name, operand]) =>
    compileOperator(name, operand, `${part}.${name}`, depth),
  )
  return all(tests)
}

/** Compiles conditions into a test of a file's `data`. Throws, naming the part, for one that is malformed. */
export function compileWhere(where: Plain, parent = 'where', depth = 1): Test {
  checkDepth(parent, depth)
  const tests = Object.entries(where).map(([key, condition]): Test => {
    const part = `${parent}.${key}`
    if (!/^\$(?!schema$|id$|ref$)/.test(key)) {
      const [valuesIn, test] = [toKeyPath(key), compileField(condition, part, depth)]
      return (data) => test(valuesIn(data))
    }
    if (!/^\$(?:and|or|nor)$/.test(key)) throw malformed(part, 'is not a key path, $and, $or or $nor')
    if (!Array.isArray(condition) || !condition.every(isPlain))
      throw malformed(part, 'must be a list of objects')
    const each = condition.map((one, i) => compileWhere(one, `${part}.${i}`, depth + 1))
    return key === '$and' ? all(each) : (data) => each.some((test) => test(data)) === (key === '$or')
  })
  return all(tests)
}

/** The key paths that conditions read. */
export const keyPathsIn = (where: Plain): string[] =>
  Object.entries(where).flatMap(([key, condition]) =>
    Array.isArray(condition) && key[0] === '$' ? condition.flatMap(keyPathsIn) : key,
  )
