import { nextTurn } from '../../store/eventually.js'

const SLICE_MS = 8
const PROGRESS_MS = 100
const LONGEST_BATCH_MS = 400

/** The rhythm of one long comparison: short slices of work, and commits that grow, as each one copies the Map. */
export class Pace {
  #sliceEnd = performance.now() + SLICE_MS
  #batchMs: number
  #batchAt: number
  #progressAt = 0

  /** A scan shows its first files early. Later, a burst is better seen whole. */
  constructor(isScan: boolean) {
    this.#batchMs = isScan ? 50 : 1000
    this.#batchAt = performance.now() + this.#batchMs
  }

  /** A promise to wait for when the event loop is owed a turn. */
  pause(): Promise<void> | undefined {
    if (performance.now() < this.#sliceEnd) return undefined
    return nextTurn().then(() => void (this.#sliceEnd = performance.now() + SLICE_MS))
  }

  isBatchDue(): boolean {
    if (performance.now() < this.#batchAt) return false
    this.#batchMs = Math.min(this.#batchMs * 2, Math.max(this.#batchMs, LONGEST_BATCH_MS))
    this.#batchAt = performance.now() + this.#batchMs
    return true
  }

  isProgressDue(): boolean {
    if (performance.now() < this.#progressAt) return false
    this.#progressAt = performance.now() + PROGRESS_MS
    return true
  }
}
