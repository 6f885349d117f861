import { Worker } from 'node:worker_threads'
import type { Limits } from '../../formats/limits.js'
import type { Job } from './parseWorker.js'

const BATCH = 32

/** One parsing thread. Every job resolves: with its JSON, or with undefined if the thread could not produce it. */
export class HelperThread {
  hasStarted = false
  isDead = false
  #worker: Worker | undefined
  #batch: Job[] = []
  #resolvers: ((json: string | undefined) => void)[] = []

  constructor(limits: Limits) {
    try {
      // The parent's own flags, such as --input-type, need not suit a worker.
      this.#worker = new Worker(new URL('./parseWorker.js', import.meta.url), {
        workerData: limits,
        execArgv: [],
      })
      this.#worker.on('message', (results: (string | undefined)[]) => {
        this.hasStarted = true
        this.#resolvers.splice(0, results.length).forEach((settle, i) => settle(results[i]))
      })
      this.#worker.on('error', () => this.#giveUp()).on('exit', () => this.#giveUp())
    } catch {
      // A bundler may have left the worker's file behind, or `import.meta.url` with it.
      this.isDead = true
    }
  }

  get backlog(): number {
    return this.#resolvers.length
  }

  run(job: Job): Promise<string | undefined> {
    if (this.#batch.push(job) === 1) setImmediate(() => this.#send())
    if (this.#batch.length === BATCH) this.#send()
    return new Promise((resolve) => this.#resolvers.push(resolve))
  }

  /** Leaves its jobs pending, so that nothing is parsed for a store that has closed. */
  async stop(): Promise<void> {
    this.#resolvers = []
    await this.#worker?.terminate()
  }

  #send(): void {
    if (this.#batch.length > 0) this.#worker!.postMessage(this.#batch.splice(0))
  }

  #giveUp(): void {
    this.isDead = true
    for (const settle of this.#resolvers.splice(0)) settle(undefined)
  }
}
