import type { WriteContext } from './context.js'
import type { SafeDisk } from './fs/safeDisk.js'
import { nextTurn } from '../store/eventually.js'

/** How many files are open at once. */
const WIDTH = 16

interface Job {
  readonly paths: readonly string[]
  run(): Promise<void>
}

/** Groups changes to the disk into batches, each of which the store shows in one commit. */
export class WriteBatches {
  #next: { jobs: Job[]; shown: Promise<void> } | undefined

  constructor(
    private context: WriteContext,
    private disk: SafeDisk,
  ) {}

  /** Resolves when the work is durable, and the store shows these paths as they then are. */
  async add(paths: readonly string[], work: () => Promise<void>): Promise<void> {
    let outcome!: Promise<void>
    const batch = (this.#next ??= this.#start())
    batch.jobs.push({ paths, run: () => (outcome = work()).catch(() => {}) })
    await batch.shown
    return outcome
  }

  #start(): { jobs: Job[]; shown: Promise<void> } {
    const jobs: Job[] = []
    const shown = this.context.showAfter(async () => {
      // Calls that were made together arrive here within one turn of the event loop.
      await nextTurn()
      this.#next = undefined
      const queue = jobs.values()
      const work = async (): Promise<void> => {
        for (const job of queue) await job.run()
      }
      await Promise.all(Array.from({ length: WIDTH }, work))
      await this.disk.flush()
      return jobs.flatMap(({ paths }) => paths)
    })
    return { jobs, shown }
  }
}
