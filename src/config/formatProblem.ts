import path from 'node:path'
import type { Problem } from '../store/types.js'

/** File names and contents must not move the cursor, recolour the screen or forge a line. */
export const printable = (text: string): string =>
  text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

/** `path:line:column: cause`, with the path as the user would type it. */
export function formatProblem(dir: string, { path: relative, line, column, message }: Problem): string {
  const place = line === undefined ? '' : `:${line}:${column ?? 1}`
  return printable(`${path.join(dir, relative)}${place}: ${message.replace(/\s*\n\s*/g, ' ')}`)
}
