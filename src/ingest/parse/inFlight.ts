const START_WIDTH = 48
const STUCK_MS = 250
/** A file that changes faster than it parses would otherwise hold up `ready` for ever. */
const MAX_RESTARTS_WAITED_FOR = 3

/** A timeout is counted in steps. However long another file blocks the thread, that uses up only one step. */
const TIMEOUT_STEPS = 10

interface Job {
  timer: ReturnType<typeof setTimeout>
  readonly number: number
  readonly restarts: number
}

/** The files whose asynchronous processing is under way, each with a deadline. */
export class InFlight {
  #jobs = new Map<string, Job>()
  #waiting: (() => void)[] = []
  #width = START_WIDTH
  #count = 0
  #lastFinished: Job | undefined

  get size(): number {
    return this.#jobs.size
  }

  /** A plugin may process its files one at a time, so the timeout starts when the previous file finished. */
  add(relative: string, ms: number, onTimeout: () => void): void {
    const earlier = this.#jobs.get(relative)
    clearTimeout(earlier?.timer)
    const step = (): Job['timer'] => setTimeout(check, Math.min(ms / TIMEOUT_STEPS, 2 ** 31 - 1))
    let [steps, seen] = [0, this.#lastFinished]
    const check = (): void => {
      const last = this.#lastFinished
      const hasEarlierJobFinished = last && last !== seen && last.number < job.number
      seen = last
      steps = hasEarlierJobFinished ? 0 : steps + 1
      if (steps < TIMEOUT_STEPS) job.timer = step()
      else onTimeout()
    }
    const job = { timer: step(), number: this.#count++, restarts: earlier ? earlier.restarts + 1 : 0 }
    this.#jobs.set(relative, job)
    if (earlier) this.#wake()
  }

  /** The result has come. False if it was not awaited any more. */
  finish(relative: string): boolean {
    const job = this.#jobs.get(relative)
    if (job) this.#lastFinished = job
    this.cancel(relative)
    return Boolean(job)
  }

  cancel(relative: string): void {
    clearTimeout(this.#jobs.get(relative)?.timer)
    if (this.#jobs.delete(relative)) this.#wake()
  }

  cancelAll(): void {
    for (const relative of this.#jobs.keys()) this.cancel(relative)
  }

  async whenSettled(): Promise<void> {
    while (this.#isAwaited()) await new Promise<void>((wake) => this.#waiting.push(wake))
    this.#width = START_WIDTH
  }

  /** Makes the reader wait while many files are open on this thread. If none of them progresses, it lets more in. */
  whenThereIsRoom(offThread: number): Promise<void> | undefined {
    if (this.size - offThread < this.#width) return undefined
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.#width *= 4
        resolve()
      }, STUCK_MS)
      this.#waiting.push(() => {
        clearTimeout(timer)
        resolve()
      })
    })
  }

  #isAwaited(): boolean {
    for (const { restarts } of this.#jobs.values()) if (restarts <= MAX_RESTARTS_WAITED_FOR) return true
    return false
  }

  #wake(): void {
    for (const wake of this.#waiting.splice(0)) wake()
  }
}
