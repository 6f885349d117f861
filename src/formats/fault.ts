import type { FileError } from '../store/types.js'
import { toError } from '../util/values.js'

/** An expected kind of error in one file. It becomes the record's `error`. */
export class Fault extends Error {
  constructor(
    readonly code: string,
    message: string,
    public line?: number,
    readonly column?: number,
  ) {
    super(message)
  }
}

export function placeOf(text: string, offset: number): { line: number; column: number } {
  let line = 1
  let start = 0
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) {
    line++
    start = at + 1
  }
  return { line, column: offset - start + 1 }
}

/** A fault at an offset into a text. */
export function faultAt(code: string, message: string, text: string, offset: number): Fault {
  const { line, column } = placeOf(text, offset)
  return new Fault(code, message, line, column)
}

/** Moves warnings about a part of a file to their lines in the whole. */
export const shiftWarnings = (lines: number, warnings: readonly FileError[] = []): FileError[] =>
  warnings.map((warning) => ({ ...warning, line: (warning.line ?? 1) + lines }))

/** Moves a fault in a part of a file to its line in the whole. */
export function shiftFault(lines: number, thrown: unknown): unknown {
  if (thrown instanceof Fault) thrown.line = (thrown.line ?? 1) + lines
  return thrown
}

export const codeOf = (thrown: unknown): string | undefined => (thrown as { code?: string } | undefined)?.code

/** `failedStep` names the user's code that was running, for errors that the library did not raise. */
export function toFileError(thrown: unknown, failedStep = 'Reading'): FileError {
  const { line, column } = (thrown ?? {}) as { line?: unknown; column?: unknown }
  const { message } = toError(thrown)
  return Object.freeze({
    ...(thrown instanceof Fault
      ? { code: thrown.code, message }
      : { code: 'PLUGIN', message: `${failedStep} failed: ${message}` }),
    ...(Number.isInteger(line) && { line: line as number }),
    ...(Number.isInteger(column) && { column: column as number }),
  })
}

export const unwritable = (cause: string): Fault => new Fault('UNWRITABLE', cause)
