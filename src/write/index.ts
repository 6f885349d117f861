import type { Feed } from '../store/feed.js'
import type { Ground } from './ground.js'
import { vet } from './vet.js'
import { toRefusal, Writer } from './writer.js'

/** A feed's `call` and `vet` for a folder on a disk. */
export function writerFor(ground: Ground): Required<Pick<Feed, 'call' | 'vet'>> {
  const writer = new Writer(ground)
  return {
    call: (call) => writer.call(call),
    vet: (call) => vet(ground, call).catch((thrown: unknown) => Promise.reject(toRefusal(thrown, call))),
  }
}
