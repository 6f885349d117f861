import { aBoolean, aString, checkOptions, type Rule } from '../util/checkOptions.js'
import type { Call } from './calls.js'

const aMode: Rule = ['a number from 0 to 0o777', (value) => ((value as number) & 0o777) === value]
const RULES: Partial<Record<Call['type'], Record<string, Rule>>> = {
  move: { updateLinks: aBoolean },
  write: { mode: aMode },
  commit: { dryRun: aBoolean, prefix: aString },
}

/** Throws for a wrong option. */
export function checkCall({ type, path: _path, transaction: _id, ...rest }: Call): void {
  const { to: _to, content: _content, recipe, edited, ...options } = rest as Record<string, unknown>
  if (type === 'edit' && !edited && typeof recipe !== 'function')
    throw new TypeError('edit takes a path, and a function that changes the draft.')
  checkOptions(options, { replaces: aString, overwrite: aBoolean, ...RULES[type] })
}
