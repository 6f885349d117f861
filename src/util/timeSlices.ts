import { nextTurn } from './eventually.js'

const SLICE_MS = 8

/** Makes a function for a long loop to call often. That returns a promise when it is time to yield to the event loop. */
export function timeSlicer(): () => Promise<void> | undefined {
  let sliceEnd = performance.now() + SLICE_MS
  return () => {
    if (performance.now() < sliceEnd) return undefined
    return nextTurn().then(() => void (sliceEnd = performance.now() + SLICE_MS))
  }
}

/** Runs `work` on each item, and yields to the event loop in between. */
export async function inSlices<T>(items: Iterable<T>, work: (item: T) => unknown): Promise<void> {
  const pause = timeSlicer()
  for (const item of items) {
    await work(item)
    await pause()
  }
}
