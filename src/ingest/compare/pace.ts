import { timeSlicer } from '../../util/timeSlices.js'

const PROGRESS_MS = 100
const LONGEST_BATCH_MS = 400

/** Paces one long comparison: work runs in short slices, and commits grow in size, because each one copies the Map. */
export class Pace {
  readonly pause = timeSlicer()
  #batchMs: number
  #batchAt: number
  #progressAt = 0

  /** The first scan shows files early. After that, a burst of changes is better shown in one commit. */
  constructor(isScan: boolean) {
    this.#batchMs = isScan ? 50 : 1000
    this.#batchAt = performance.now() + this.#batchMs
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
