import { nextTurn } from '../../util/eventually.js'

/**
 * The kernel drops events, without an error, when its queue is full. A full queue is delivered in one turn of the
 * event loop, and all watchers of a process share it. So a turn with this many events makes every store compare.
 */
const SUSPICIOUS = 1024

export const overflowListeners = new Set<() => void>()
let count = 0

export function countEvent(): void {
  if (count++ === 0) void nextTurn().then(() => (count = 0))
  if (count === SUSPICIOUS) for (const listener of overflowListeners) listener()
}
