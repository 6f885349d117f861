const START_WIDTH = 64
const STUCK_MS = 250

/** The files whose asynchronous processing is under way, each with a deadline. */
export class InFlight {
  #deadlines = new Map<string, ReturnType<typeof setTimeout>>()
  #waiting: (() => void)[] = []
  #width = START_WIDTH

  get size(): number {
    return this.#deadlines.size
  }

  add(relative: string, ms: number, onTimeout: () => void): void {
    this.#deadlines.set(relative, setTimeout(onTimeout, Math.min(ms, 2 ** 31 - 1)))
  }

  cancel(relative: string): void {
    if (!this.#deadlines.has(relative)) return
    clearTimeout(this.#deadlines.get(relative))
    this.#deadlines.delete(relative)
    for (const wake of this.#waiting.splice(0)) wake()
  }

  cancelAll(): void {
    for (const relative of this.#deadlines.keys()) this.cancel(relative)
  }

  async whenEmpty(): Promise<void> {
    while (this.size > 0) await new Promise<void>((wake) => this.#waiting.push(wake))
    this.#width = START_WIDTH
  }

  /** Holds the reader back while many files are open. When none of them moves, it makes room instead. */
  whenRoomy(extra: number): Promise<void> | undefined {
    if (this.size < this.#width + extra) return undefined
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
}
