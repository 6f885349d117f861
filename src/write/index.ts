import type { Feed, LocalFolder } from '../store/feed.js'
import { checkAllowed } from './checkAllowed.js'
import type { WriteContext } from './context.js'
import { toRefusal, Writer } from './operations.js'

export type WriterCalls = Required<Pick<Feed, 'call'>> & Pick<LocalFolder, 'checkAllowed'>

/** A feed's `call` and `checkAllowed` for a folder on a disk. */
export function writerFor(context: WriteContext): WriterCalls {
  const writer = new Writer(context)
  return {
    call: (call) => writer.call(call),
    checkAllowed: (call) =>
      checkAllowed(context, call).catch((thrown: unknown) => Promise.reject(toRefusal(thrown, call))),
  }
}
