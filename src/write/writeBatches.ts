import { nextTurn } from '../util/eventually.js'
import type { SafeDisk } from './fs/safeDisk.js'
import type { Target } from './places.js'
import type { WriteAccess } from './writeAccess.js'

/** How many files are open at once. */
const WIDTH = 16

interface Job {
  readonly places: readonly Target[]
  run(): Promise<void>
}

/** Groups changes to the disk into batches, each of which the store shows in one commit. */
export class WriteBatches {
  #next: { jobs: Job[]; shown: Promise<void> } | undefined

  constructor(
    private access: WriteAccess,
    private disk: SafeDisk,
  ) {}

  /** Resolves when the work is durable, and the store shows these places as they then are. */
  async add(places: readonly Target[], work: () => Promise<void>): Promise<void> {
    let outcome!: Promise<void>
    const batch = (this.#next ??= this.#start())
    batch.jobs.push({ places, run: () => (outcome = work()).catch(() => {}) })
    await batch.shown
    return outcome
  }

  #start(): { jobs: Job[]; shown: Promise<void> } {
    const jobs: Job[] = []
    const shown = this.access.write(async () => {
      // Calls that were made together arrive here within one turn of the event loop.
      await nextTurn()
      this.#next = undefined
      const places = jobs.flatMap((job) => job.places)
      return {
        paths: places.map(({ relative }) => relative),
        shown: places.flatMap(({ path, relative }) => [path, relative]),
        run: () => this.#run(jobs),
      }
    })
    return { jobs, shown }
  }

  async #run(jobs: readonly Job[]): Promise<void> {
    const queue = jobs.values()
    const work = async (): Promise<void> => {
      for (const job of queue) await job.run()
    }
    await Promise.all(Array.from({ length: WIDTH }, work))
    await this.disk.flush()
  }
}
