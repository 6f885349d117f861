import { EventEmitter } from 'node:events'
import type { Store } from '../../api/store.js'
import { warn } from '../../store/events.js'
import { toError } from '../../util/values.js'

/** What both drop-in adapters return: an emitter that never throws into its store, and can be closed. */
export class LegacyEmitter extends EventEmitter {
  /** The native store; of several folders, the first one's. */
  readonly store: Store
  isClosed = false

  constructor(readonly stores: readonly Store[]) {
    super()
    this.store = stores[0]!
    for (const store of stores) {
      store.on('error', this.report)
      store.ready.catch((thrown: unknown) => this.isClosed || this.report(thrown))
    }
  }

  report = (thrown: unknown): void => {
    if (this.listenerCount('error') > 0) this.emit('error', toError(thrown))
    else warn(thrown)
  }

  /** Emits, unless closed. A listener that throws does not stop the other listeners or later events. */
  tell(event: string, ...args: unknown[]): void {
    for (const listener of this.rawListeners(event)) {
      try {
        if (!this.isClosed) listener.apply(this, args)
      } catch (thrown) {
        this.report(thrown)
      }
    }
  }

  async close(): Promise<void> {
    this.isClosed = true
    await Promise.all(this.stores.map((store) => store.close()))
  }
}
