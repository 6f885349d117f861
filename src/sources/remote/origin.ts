const AT_ONCE = 6
export const LONGEST_PAUSE_MS = 30_000

/** Rate limiting for one server: a few requests at a time, and none during a `Retry-After` pause or an outage. */
export class Origin {
  #running = 0
  #waiting: (() => void)[] = []
  #pausedUntil = 0
  /** The start of the first pause since the last success. */
  #pausedSince: number | undefined
  #respondedAt = 0
  #outage: { cause: string; since: number; until: number } | undefined

  async inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#running++ >= AT_ONCE) await new Promise<void>((wake) => this.#waiting.push(wake))
    try {
      return await work()
    } finally {
      this.#running--
      this.#waiting.shift()?.()
    }
  }

  get pauseMs(): number {
    return this.#pausedUntil - performance.now()
  }

  /** Why a request that was queued at this time should fail without being sent. */
  outageFor(requestedAt: number): string | undefined {
    const { cause, since = 0, until = 0 } = this.#outage ?? {}
    return requestedAt <= since || performance.now() < until ? cause : undefined
  }

  noteResponse(isSuccess: boolean): void {
    this.#respondedAt = performance.now()
    if (isSuccess && this.pauseMs <= 0) this.#pausedSince = undefined
  }

  /** Once the pauses add up to the maximum, requests fail instead of waiting. */
  pause(ms: number, cause: string): void {
    const now = performance.now()
    this.#pausedSince ??= now
    if (now + ms - this.#pausedSince <= LONGEST_PAUSE_MS)
      this.#pausedUntil = Math.max(this.#pausedUntil, now + ms)
    else [this.#outage, this.#pausedSince] = [{ cause, since: now, until: now + ms }, undefined]
  }

  /** If no other request has had a response meanwhile, the queued requests fail too. */
  noteTimeout(sentAt: number, cause: string): void {
    if (this.#respondedAt < sentAt) this.#outage = { cause, since: performance.now(), until: 0 }
  }
}
