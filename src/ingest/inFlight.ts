const START_WIDTH = 48
const STUCK_MS = 250
/** A file that changes faster than it parses would otherwise hold up `ready` for ever. */
const PATIENCE_RESTARTS = 3

interface Flight {
  timer: ReturnType<typeof setTimeout>
  readonly number: number
  readonly restarts: number
}

/** The files whose asynchronous processing is under way, each with a deadline. */
export class InFlight {
  #flights = new Map<string, Flight>()
  #waiting: (() => void)[] = []
  #width = START_WIDTH
  #count = 0
  #lastLanded = { number: Infinity, at: 0 }

  get size(): number {
    return this.#flights.size
  }

  /** A plugin may take its files in turn, so the time runs from when the last earlier one finished. */
  add(relative: string, ms: number, onTimeout: () => void): void {
    const earlier = this.#flights.get(relative)
    clearTimeout(earlier?.timer)
    const wait = (left: number): Flight['timer'] => setTimeout(check, Math.min(left, 2 ** 31 - 1))
    const check = (): void => {
      const left = this.#lastLanded.number < flight.number ? this.#lastLanded.at + ms - performance.now() : 0
      if (left > 0) flight.timer = wait(left)
      else onTimeout()
    }
    const flight = { timer: wait(ms), number: this.#count++, restarts: earlier ? earlier.restarts + 1 : 0 }
    this.#flights.set(relative, flight)
    if (earlier) this.#wake()
  }

  /** The result has come. False if it was not awaited any more. */
  land(relative: string): boolean {
    const flight = this.#flights.get(relative)
    if (flight) this.#lastLanded = { number: flight.number, at: performance.now() }
    this.cancel(relative)
    return Boolean(flight)
  }

  cancel(relative: string): void {
    clearTimeout(this.#flights.get(relative)?.timer)
    if (this.#flights.delete(relative)) this.#wake()
  }

  cancelAll(): void {
    for (const relative of this.#flights.keys()) this.cancel(relative)
  }

  async whenLanded(): Promise<void> {
    while (this.#isAwaited()) await new Promise<void>((wake) => this.#waiting.push(wake))
    this.#width = START_WIDTH
  }

  /** Holds the reader back while many files are open on this thread. When none of them moves, it makes room instead. */
  whenRoomy(elsewhere: number): Promise<void> | undefined {
    if (this.size - elsewhere < this.#width) return undefined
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
    for (const { restarts } of this.#flights.values()) if (restarts <= PATIENCE_RESTARTS) return true
    return false
  }

  #wake(): void {
    for (const wake of this.#waiting.splice(0)) wake()
  }
}
