// What a refresh of the cache reads, and how much of it at once.

/** Reading 64 files at once is five times as fast as one at a time. */
const WIDTH = 64

/** How much of each file a refresh reads. */
export type Depth = 'name' | 'stats' | 'bytes'

export interface Plan {
  enters(folder: string): boolean
  depthOf(file: string): Depth
  /** Whether to read a file even if its size and time are as they were. */
  isNamed(file: string): boolean
}

/** Runs jobs, which may add more, a few at a time. */
export async function drain(jobs: (() => Promise<void>)[]): Promise<void> {
  let [next, running] = [0, 0]
  await new Promise<void>((resolve, reject) => {
    function start(): void {
      for (; running < WIDTH && next < jobs.length; running++)
        jobs[next++]!().then(() => (running--, start()), reject)
      if (running === 0) resolve()
    }
    start()
  })
}
