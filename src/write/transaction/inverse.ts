import { MOST_UNDO_BYTES, type Call } from '../../editing/calls.js'

/** The calls that undo a transaction, from those that undo each of its changes; or else the reason why none can. */
export function toInverse(inverses: readonly (Call | undefined)[]): Call[] | string {
  const calls = inverses.filter((call) => call !== undefined).reverse()
  if (calls.length < inverses.length) return 'it removes a symlink, or a file that you may not read'
  const bytes = calls.reduce(
    (sum, call) => sum + (call.type === 'write' ? (call.content as Uint8Array).length : 0),
    0,
  )
  return bytes > MOST_UNDO_BYTES ? `it replaces more than ${MOST_UNDO_BYTES / 1e6} MB` : calls
}
