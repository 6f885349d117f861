import { aBoolean, aString, checkOptions } from '../checkOptions.js'
import type { Call } from '../feed.js'

/** Throws for a wrong option. A read-only store never comes here, and so does not ship the check. */
export function checkCall({ type, path: _path, ...rest }: Call): void {
  const { to: _to, content: _content, recipe, edited, ...options } = rest as Record<string, unknown>
  if (type === 'edit' && !edited && typeof recipe !== 'function')
    throw new TypeError('edit takes a path, and a function that changes the draft.')
  checkOptions(options, { replaces: aString, overwrite: aBoolean })
}
