import { quietly } from '../util/eventually.js'
import { fileCalls, type Send } from './fileCalls.js'
import { retryOnConflict } from './retry.js'
import type { Transaction, TransactionChange } from './types.js'
import { writeError } from './writeError.js'

/** Runs `work` between a `begin` and a `commit`. The writer holds the changes meanwhile, also for a mirror. */
export async function runTransaction(
  send: Send,
  work: (tx: Transaction) => unknown,
  options?: object,
): Promise<TransactionChange[]> {
  // Only a conflict at the commit is retried. A conflict with `replaces` would happen again.
  const finish = await retryOnConflict<() => TransactionChange[]>(async () => {
    const { transaction } = await send({ type: 'begin' }, '/')
    const running = new Set<Promise<unknown>>()
    let isOpen = true
    const tx = fileCalls((what, path, given) => {
      if (!isOpen) return Promise.reject(writeError('FORBIDDEN', path, 'its transaction has ended.'))
      const result = send({ ...what, transaction }, path, given).finally(() => running.delete(result))
      running.add(result)
      return result
    })
    try {
      await work(tx)
      while (running.size > 0) await Promise.all(running)
    } catch (thrown) {
      await quietly(() => send({ type: 'rollback', transaction }, '/'))
      return () => {
        throw thrown
      }
    } finally {
      isOpen = false
    }
    const changes = await send({ type: 'commit', transaction }, '/', options)
    return () => changes
  })
  return finish()
}
