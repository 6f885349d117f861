import { aBoolean, aString, checkOptions } from '../checkOptions.js'
import type { Call } from '../feed.js'

/** Throws for a wrong option. A read-only store never comes here, and so does not ship the check. */
export function checkCall({ type: _type, path: _path, ...rest }: Call): void {
  const { to: _to, content: _content, recipe: _recipe, ...options } = rest as Record<string, unknown>
  checkOptions(options, { replaces: aString, overwrite: aBoolean })
}
