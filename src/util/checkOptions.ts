import { isPlain } from './values.js'

/** What an option must be, in words and as a test. */
export type Rule = readonly [expected: string, test: (value: unknown) => boolean]

export const aBoolean: Rule = ['true or false', (value) => typeof value === 'boolean']
export const aFunction: Rule = ['a function', (value) => typeof value === 'function']
export const aString: Rule = [
  'a string that is not empty',
  (value) => typeof value === 'string' && value !== '',
]
export const anObject: Rule = ['an object', isPlain]
export const anAmount: Rule = ['a number, 0 or more', (value) => typeof value === 'number' && value >= 0]

/** Throws a TypeError that names the first unknown or ill-typed option. `prefix` names the enclosing one. */
export function checkOptions(options: unknown, rules: Readonly<Record<string, Rule>>, prefix = ''): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`${prefix ? `The option "${prefix}"` : 'The options'} must be an object.`)
  }
  for (const [key, value] of Object.entries(options)) {
    const name = prefix ? `${prefix}.${key}` : key
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined
    if (!rule) throw new TypeError(`Unknown option "${name}". Known: ${Object.keys(rules).join(', ')}.`)
    if (value !== undefined && !rule[1](value))
      throw new TypeError(`The option "${name}" must be ${rule[0]}.`)
  }
}
