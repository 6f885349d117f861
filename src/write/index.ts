import type { Feed } from '../store/feed.js'
import type { WriteContext } from './context.js'
import { checkAllowed } from './checkAllowed.js'
import { toRefusal, Writer } from './writer.js'

/** A feed's `call` and `checkAllowed` for a folder on a disk. */
export function writerFor(context: WriteContext): Required<Pick<Feed, 'call' | 'checkAllowed'>> {
  const writer = new Writer(context)
  return {
    call: (call) => writer.call(call),
    checkAllowed: (call) =>
      checkAllowed(context, call).catch((thrown: unknown) => Promise.reject(toRefusal(thrown, call))),
  }
}
