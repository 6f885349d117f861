import { nextTurn } from '../../util/eventually.js'

/** More paths than this, without a pause between them, are a burst, such as a checkout. */
const BURST_PATHS = 16
const QUIET_MS = 25
const LONGEST_WAIT_MS = 400

/** Collects the paths that may have changed. One edit is passed on at once; a burst, when it pauses. */
export class Hints {
  #paths = new Set<string>()
  #named = new Set<string>()
  #burst = new Set<string>()
  #lastAt = 0
  #isDue = false
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(private onDue: () => void) {}

  /** A named path is read again even if its size and times are as they were. */
  add(relative: string, isNamed: boolean): void {
    const now = performance.now()
    if (now - this.#lastAt > QUIET_MS && this.#paths.size === 0) this.#burst.clear()
    this.#lastAt = now
    if (this.#burst.size <= BURST_PATHS) this.#burst.add(relative)
    this.#paths.add(relative)
    if (isNamed) this.#named.add(relative)
    if (this.#isDue) return
    this.#isDue = true
    void nextTurn().then(() => this.#passOn(now))
  }

  get paths(): string[] {
    return [...this.#paths]
  }

  take(): { paths: Set<string>; named: Set<string> } {
    const taken = { paths: this.#paths, named: this.#named }
    this.#paths = new Set()
    this.#named = new Set()
    return taken
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#burst.clear()
    this.onDue = () => {}
  }

  #passOn(since: number): void {
    const now = performance.now()
    const wait = this.#lastAt + QUIET_MS - now
    if (this.#burst.size > BURST_PATHS && wait > 0 && now - since < LONGEST_WAIT_MS) {
      // Timers run before the events that are waiting, so those get a turn first.
      this.#timer = setTimeout(() => void nextTurn().then(() => this.#passOn(since)), wait)
      return
    }
    this.#isDue = false
    this.onDue()
  }
}
