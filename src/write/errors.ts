import type { Call } from '../editing/calls.js'
import { writeError } from '../editing/writeError.js'
import { Fault } from '../formats/fault.js'

export const changed = (): Fault => new Fault('CONFLICT', 'it has changed since it was read.')

function causeOf({ code, message }: NodeJS.ErrnoException): string {
  if (code === 'EXDEV') return 'the new place is on another file system. Write a copy, and remove this one.'
  return `${/^\w+: ([^,]+),/.exec(message)?.[1] ?? 'the system refused'} (${code}).`
}

/** Names the file, and no path of the machine. What a recipe threw stays as it is. */
export function toWriteError(thrown: unknown, { type, path }: Pick<Call, 'type' | 'path'>): unknown {
  const { code, message, syscall, errno } = (thrown ?? {}) as NodeJS.ErrnoException
  const isSystem = code && (syscall ?? errno ?? message?.startsWith(`${code}: `))
  if (!(thrown instanceof Fault) && !isSystem) return thrown
  const error = writeError(code!, path, thrown instanceof Fault ? message : causeOf(thrown as Error))
  if (type === 'read' || type === 'values') error.message = error.message.replace('change', 'read')
  return error
}
