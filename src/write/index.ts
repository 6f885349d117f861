import { CHANGES, type Call, type Permission } from '../editing/calls.js'
import { checkCall } from '../editing/checkCall.js'
import { retryOnConflict } from '../editing/retry.js'
import { quietly } from '../util/eventually.js'
import { checkAllowed } from './checkAllowed.js'
import type { WriteContext } from './context.js'
import { toWriteError } from './errors.js'
import { journalDiskOver } from './fs/journalDisk.js'
import { SafeDisk } from './fs/safeDisk.js'
import type { Fs } from './fs/types.js'
import { runGit } from './git.js'
import { Operations } from './operations.js'
import { PathQueue, pathsOf } from './pathQueue.js'
import { OpenTransactions } from './transaction/openTransactions.js'
import { StagedTransaction } from './transaction/transaction.js'
import { WriteAccess } from './writeAccess.js'
import { WriteBatches } from './writeBatches.js'

/** Takes the calls that read and change one store's files. */
export class Writer {
  #access: WriteAccess
  #operations: Operations
  #queue = new PathQueue()
  #transactions = new OpenTransactions()

  constructor(private context: WriteContext) {
    const fs = context.disk.fs as unknown as Fs
    const disk = new SafeDisk(fs)
    this.#access = new WriteAccess(
      context,
      context.disk.journalDisk ?? journalDiskOver(fs, context.disk.root),
    )
    const batches = new WriteBatches(this.#access, disk)
    this.#operations = new Operations(context, disk, (places, work) => batches.add(places, work))
  }

  /** A call with `permission` comes from a mirror. */
  async call(call: Call, permission?: Permission): Promise<object> {
    checkCall(call)
    try {
      if (call.type === 'schema') return { schema: await this.context.jsonSchemaAt(call.path) }
      if (call.type === 'begin') {
        // It sees the calls that were made before it.
        if (!permission) await this.#queue.run(['/'], async () => {})
        const transaction = await this.#begin()
        return { transaction: this.#transactions.add(transaction, Boolean(permission)) }
      }
      if (call.type === 'rollback') return this.#transactions.take(call.transaction) && {}
      if (call.type === 'commit' && call.undo)
        return await this.#transactions.take(call.transaction).commitWithInverse(call.undo)
      if (call.type === 'commit') return await this.#transactions.take(call.transaction).commit(call)
      if (call.transaction) return await this.#transactions.get(call.transaction).stage(call, permission)
      if (call.type === 'git')
        return await runGit(
          { context: this.context, access: this.#access, queue: this.#queue },
          call,
          permission,
        )
      if (call.updateLinks || (this.context.disk.journalDisk && CHANGES.includes(call.type)))
        return await this.#inOwnTransaction(call, permission)
      if (permission) await checkAllowed(this.context, call, permission)
      return await this.#queue.run(pathsOf(call), async () => {
        if (call.type !== 'read' && call.type !== 'values') await this.#access.settle()
        await this.context.refreshFor?.(call)
        return this.#operations.run(call)
      })
    } catch (thrown) {
      throw toWriteError(thrown, call)
    }
  }

  async #begin(): Promise<StagedTransaction> {
    await this.#access.settle()
    return new StagedTransaction(this.context, this.#access)
  }

  #inOwnTransaction(call: Call, permission: Permission | undefined): Promise<object> {
    const tryOnce = async (): Promise<() => Promise<object>> => {
      const transaction = await this.#begin()
      const staged = transaction.stage(call, permission)
      const result = await quietly(() => staged)
      if (!result) return () => staged
      // The commit may add warnings.
      const [{ warnings } = {}] = await transaction.commit({})
      return async () => ({ ...result, ...(warnings && { warnings }) })
    }
    // Only a conflict at the commit is retried. A conflict with `replaces` would happen again.
    const run = async (): Promise<object> => (await retryOnConflict(tryOnce))()
    // `authorize` may read from the store, which would then wait for this call.
    return permission ? run() : this.#queue.run(pathsOf(call), run)
  }
}
