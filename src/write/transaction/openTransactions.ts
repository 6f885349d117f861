import { Fault } from '../../formats/fault.js'
import type { StagedTransaction } from './transaction.js'

// A mirror may vanish in the middle of a transaction.
const IDLE_MS = 5 * 60_000
const MAX_FROM_MIRRORS = 100

/** The transactions that have begun and not ended, by ids that cannot be guessed. */
export class OpenTransactions {
  #all = new Map<string | undefined, StagedTransaction>()
  /** When each mirror's transaction was last used, the oldest first. */
  #used = new Map<string | undefined, number>()

  add(transaction: StagedTransaction, isFromMirror: boolean): string {
    for (const [id, time] of this.#used)
      if (this.#used.size >= MAX_FROM_MIRRORS || performance.now() - time > IDLE_MS) this.take(id)
    const id = crypto.getRandomValues(new Uint32Array(4)).join('-')
    this.#all.set(id, transaction)
    if (isFromMirror) this.#used.set(id, performance.now())
    return id
  }

  get(id: string | undefined): StagedTransaction {
    const transaction = this.#all.get(id)
    if (!transaction)
      throw new Fault('DISCONNECTED', 'the server no longer has this transaction. Nothing was changed.')
    if (this.#used.delete(id)) this.#used.set(id, performance.now())
    return transaction
  }

  take(id: string | undefined): StagedTransaction {
    const transaction = this.get(id)
    this.#all.delete(id)
    this.#used.delete(id)
    return transaction
  }
}
