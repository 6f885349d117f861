import { nextTurn } from '../../store/eventually.js'

const SLICE_MS = 8
const PROGRESS_MS = 100
const LONGEST_BATCH_MS = 400

/** Paces one long comparison: work runs in short slices, and commits grow in size, because each one copies the Map. */
export class Pace {
  #sliceEnd = performance.now() + SLICE_MS
  #batchMs: number
  #batchAt: number
  #progressAt = 0

  /** The first scan shows files early. After that, a burst of changes is better shown in one commit. */
  constructor(isScan: boolean) {
    this.#batchMs = isScan ? 50 : 1000
    this.#batchAt = performance.now() + this.#batchMs
  }

  /** Returns a promise when it is time to yield to the event loop. */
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
