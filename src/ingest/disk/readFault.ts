import { codeOf, Fault } from '../../formats/fault.js'
import { toError } from '../../util/values.js'

/** Describes a failed system call, without any absolute path. */
export function readFault(thrown: unknown, what = 'file'): Fault {
  if (thrown instanceof Fault) return thrown
  const code = codeOf(thrown) ?? 'READ'
  const cause = /^\w+: ([^,]+),/.exec(toError(thrown).message)?.[1] ?? 'the system refused'
  return new Fault(code, `Cannot read this ${what}: ${cause} (${code}).`)
}

/** Node lists a name that is not UTF-8 with U+FFFD in it, and then finds nothing under that name. */
export const misnamed = (relative: string, code: string | undefined): Fault | undefined =>
  code === 'ENOENT' && relative.includes('\uFFFD')
    ? new Fault('ENCODING', 'Its name is not valid UTF-8. Rename it.')
    : undefined
