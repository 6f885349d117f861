import { aBoolean, aString, checkOptions, type Rule } from '../util/checkOptions.js'
import { isPlain } from '../util/values.js'
import type { Call } from './calls.js'

const aMode: Rule = ['a number from 0 to 0o777', (value) => ((value as number) & 0o777) === value]
const RULES: Partial<Record<Call['type'], Record<string, Rule>>> = {
  move: { updateLinks: aBoolean },
  write: { mode: aMode },
  git: {
    action: ['diff, commit or restore', (value) => ['diff', 'commit', 'restore'].includes(value as string)],
    paths: [
      'a list of paths',
      (value) => Array.isArray(value) && value.length > 0 && value.every(aString[1]),
    ],
    message: [
      'text that is not blank',
      (value) => typeof value === 'string' && value.trim() !== '' && !value.includes('\0'),
    ],
    author: [
      '{ name, email }, or "Name <email>"',
      (value) =>
        /^[^<>\n\0]+ <[^<>\n\0]*>$/.test(
          isPlain(value) ? `${value.name ?? ''} <${value.email ?? '<'}>` : String(value),
        ),
    ],
  },
  commit: { dryRun: aBoolean, prefix: aString, undo: aString },
}

/** Throws for a wrong option. */
export function checkCall({ type, path: _path, transaction: _id, ...rest }: Call): void {
  const { to: _to, content: _content, recipe, edited, ...options } = rest as Record<string, unknown>
  if (type === 'edit' && !edited && typeof recipe !== 'function')
    throw new TypeError('edit takes a path, and a function that changes the draft.')
  if (
    type === 'git' &&
    (!options.action || !options.paths || (options.action === 'commit' && options.message === undefined))
  )
    throw new TypeError('A commit needs a list of paths, and { message }.')
  checkOptions(options, { replaces: aString, overwrite: aBoolean, ...RULES[type] })
}
