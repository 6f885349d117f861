import path from 'node:path'
import { selectErrors } from '../selectors/select.js'
import { selectWarnings } from '../selectors/warnings.js'
import type { State } from '../store/state.js'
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

export const formatWarning = (dir: string, warning: Problem): string =>
  formatProblem(dir, { ...warning, message: `warning: ${warning.message}` })

export const errorLines = (dir: string, state: State): string[] =>
  selectErrors(state).map((error) => formatProblem(dir, error))

/** A state's errors, then its warnings. */
export const problemLines = (dir: string, state: State): string[] => [
  ...errorLines(dir, state),
  ...selectWarnings(state).map((warning) => formatWarning(dir, warning)),
]

/** Returns a function that prints those of its lines that it was not given the last time. */
export function printOnlyNew(print: (line: string) => void): (lines: readonly string[]) => void {
  let known = new Set<string>()
  return (lines) => {
    for (const line of lines) if (!known.has(line)) print(line)
    known = new Set(lines)
  }
}

/** Returns a function that logs each message once. */
export function warnOnce(warn = (message: string): void => console.warn(message)): (message: string) => void {
  const logged = new Set<string>()
  return (message) => void (logged.has(message) || (logged.add(message) && warn(message)))
}
