import { andThen, attempt, isPending, type Eventually } from '../util/eventually.js'

/** React retries a failed render at once, and must get the same error. A later render starts a new attempt. */
const KEEP_FAILURE_MS = 30

type Outcome<T> =
  { readonly value: T } | { readonly error: unknown } | { readonly pending: PromiseLike<unknown> }

/** A value that suspends a component the first time, and is then reloaded in the background. */
export class Resource<T> {
  #outcome: Outcome<T> | undefined
  #listeners = new Set<() => void>()
  #isLoading = false
  #isStale = false
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(
    private load: () => Eventually<T>,
    first?: T,
    private onUnused?: () => void,
  ) {
    if (first === undefined) return
    this.#outcome = { value: first }
    this.#isStale = true
  }

  get = (): Outcome<T> => {
    if (!this.#outcome) this.#reload()
    return this.#outcome!
  }

  subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener)
    if (this.#isStale && !this.#isLoading) this.#reload()
    return () => void (this.#listeners.delete(listener), this.isUsed || this.onUnused?.())
  }

  /** A component shows it, or waits for it. */
  get isUsed(): boolean {
    return this.#listeners.size > 0 || this.#isLoading
  }

  /** Returns the value, or throws the promise for Suspense or the error for an error boundary. */
  unwrap(outcome = this.get()): T {
    if ('value' in outcome) return outcome.value
    if ('pending' in outcome) throw outcome.pending
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#outcome === outcome && (this.#outcome = undefined), KEEP_FAILURE_MS)
    throw outcome.error
  }

  /** Something that it was made from has changed. */
  expire(): void {
    this.#isStale = true
    if (this.#isLoading) return
    if (this.#listeners.size > 0) this.#reload()
    else this.#outcome = undefined
  }

  #reload(): void {
    this.#isStale = false
    this.#isLoading = true
    const pending = attempt(
      () => andThen(this.load(), (value) => this.#settle({ value })),
      (error) => this.#settle({ error }),
    )
    if (isPending(pending)) this.#outcome ??= { pending }
  }

  #settle(next: Outcome<T>): void {
    const last = this.#outcome && 'value' in this.#outcome ? this.#outcome : undefined
    const isFirst = !this.#outcome
    this.#isLoading = false
    // If a reload fails, the old value stays on screen.
    if (!last || ('value' in next && next.value !== last.value)) this.#outcome = next
    if (!isFirst) for (const listener of this.#listeners) listener()
    if (this.#isStale && this.#listeners.size > 0) this.#reload()
  }
}
