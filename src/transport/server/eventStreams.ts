import { pause } from '../../util/eventually.js'
import { EVENT_STREAM, type Patch } from '../wire.js'
import { toResponse, queryOf, type RouteResponse, type RouteRequest } from './http.js'
import type { PublicView } from './publicView.js'
import { patchBetween } from './patchBetween.js'
import { previewOf, snapshotOf, statusOf } from './toSnapshot.js'
import { toIndex, toWireOrError, type Encode } from './toWire.js'

const HEARTBEAT_MS = 15_000

const STATUS = ['status', 'progress', 'about'] as const

const toEvent = (message: Patch): string => `data: ${JSON.stringify(message)}\n\n`

/** The event streams of one handler. */
export class EventStreams {
  /** Tells a mirror whether two responses came from the same process. */
  readonly id = Math.random().toString(36).slice(2)
  #marks = 0
  #wakers = new Set<() => void>()

  constructor(private publicView: PublicView) {}

  /** Sends every stream a new number. A mirror that has seen it has all changes up to now. */
  mark(): number {
    this.#marks++
    for (const wake of this.#wakers) wake()
    return this.#marks
  }

  open(request: RouteRequest): RouteResponse {
    const lazy = queryOf(request).get('lazy')
    const encode = lazy === null ? toWireOrError : toIndex(lazy === 'links')
    const headers = {
      'content-type': `${EVENT_STREAM}; charset=utf-8`,
      'x-accel-buffering': 'no',
      'cache-control': 'no-store, no-transform',
    }
    const preview = lazy === null || request.method !== 'GET' ? undefined : previewOf(this.publicView, encode)
    return toResponse(200, this.#events(request.signal, encode, preview), headers)
  }

  /**
   * One snapshot, then what changed. Nothing is queued: the next message is made when the client has read the last,
   * as the difference from the state that it was sent.
   */
  async *#events(signal: AbortSignal, encode: Encode, preview: Patch | undefined): AsyncGenerator<string> {
    const { publicView } = this
    if (preview) {
      yield toEvent(preview)
      // The preview must be sent before building the snapshot blocks the thread.
      await pause(0)
    }
    if (signal.aborted) return
    let sent = publicView.state()
    let refreshes = this.#marks
    yield toEvent({
      ...snapshotOf(publicView, encode),
      refreshes,
      server: this.id,
      pagesRenderAlone: publicView.pagesRenderAlone,
    })
    for (
      let sentAt = performance.now();
      !signal.aborted && sent.status !== 'closed' && sent.status !== 'failed';
    ) {
      const state = publicView.state()
      const patch = patchBetween(publicView, sent, state, encode)
      const hasNewStatus = STATUS.some((field) => sent[field] !== state[field]) || refreshes !== this.#marks
      const quietMs = sentAt + HEARTBEAT_MS - performance.now()
      sent = state
      refreshes = this.#marks
      const hasChanges = hasNewStatus || patch.records.length + patch.removed.length > 0
      if (hasChanges || quietMs <= 0) {
        yield hasChanges ? toEvent({ ...statusOf(publicView), ...patch, refreshes }) : ':\n\n'
        sentAt = performance.now()
      } else await this.#nextChange(signal, quietMs)
    }
  }

  /** Only a stream that waits here holds a subscription or a timer. */
  #nextChange(signal: AbortSignal, withinMs: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        unsubscribe()
        clearTimeout(timer)
        signal.removeEventListener('abort', wake)
        this.#wakers.delete(wake)
        resolve()
      }
      const unsubscribe = this.publicView.subscribe(wake)
      const timer = setTimeout(wake, withinMs)
      timer.unref?.()
      signal.addEventListener('abort', wake)
      this.#wakers.add(wake)
    })
  }
}
