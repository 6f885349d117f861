import type { State } from '../../store/state.js'
import { pause } from '../../util/eventually.js'
import { remembered } from '../../util/values.js'
import { EVENT_STREAM, type Patch } from '../wire.js'
import { queryOf, toResponse, type RouteRequest, type RouteResponse } from './http.js'
import { patchBetween } from './patchBetween.js'
import type { PublicView } from './publicView.js'
import { previewOf, snapshotOf, statusOf } from './toSnapshot.js'
import { toIndex, toWireOrError, type Encode } from './toWire.js'

const HEARTBEAT_MS = 15_000

/** Each keeps an old Map alive. A mirror that has an older state gets a snapshot. */
const RESUMABLE_STATES = 4

const STATUS = ['status', 'progress', 'about'] as const

const toEvent = (message: Patch): string => `data: ${JSON.stringify(message)}\n\n`

/** The event streams of one handler. */
export class EventStreams {
  /** Tells a mirror whether two responses came from the same process. */
  readonly id = Math.random().toString(36).slice(2)
  #marks = 0
  #wakers = new Set<() => void>()
  #names = new WeakMap<State, string>()
  #resumable = new Map<string, State>()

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
    const since = queryOf(request).get('since') ?? ''
    const hasPreview = lazy !== null && request.method === 'GET' && !this.#resumable.has(since)
    const preview = hasPreview ? previewOf(this.publicView, encode) : undefined
    return toResponse(200, this.#events(request.signal, encode, preview, since), headers)
  }

  /** Keeps a state that a mirror has, under its name. */
  #remember(
    state: State,
    name = remembered(this.#names, state, () => Math.random().toString(36).slice(2)),
  ): string | undefined {
    if (state.status !== 'ready') return undefined
    this.#resumable.delete(name)
    this.#resumable.set(name, state)
    for (const oldest of this.#resumable.keys())
      if (this.#resumable.size > RESUMABLE_STATES) this.#resumable.delete(oldest)
    return name
  }

  /** What a mirror needs that has the state of this name, or a snapshot if that is not known. */
  #firstMessage(since: string, encode: Encode): Patch {
    const { publicView } = this
    const known = this.#resumable.get(since)
    if (!known) return snapshotOf(publicView, encode)
    const state = publicView.state()
    const { about, ...status } = statusOf(publicView)
    const patch = patchBetween(publicView, known, state, encode)
    const isSame = known.about === state.about && patch.records.length + patch.removed.length === 0
    return { since, ...status, ...patch, ...(!isSame && { about }) }
  }

  /**
   * One snapshot, then what changed. Nothing is queued: the next message is made when the client has read the last,
   * as the difference from the state that it was sent.
   */
  async *#events(
    signal: AbortSignal,
    encode: Encode,
    preview: Patch | undefined,
    since: string,
  ): AsyncGenerator<string> {
    const { publicView } = this
    if (preview) {
      yield toEvent(preview)
      // The preview must be sent before building the snapshot blocks the thread.
      await pause(0)
    }
    if (signal.aborted) return
    let sent = publicView.state()
    let refreshes = this.#marks
    const first = this.#firstMessage(since, encode)
    let stateId = this.#remember(sent)
    yield toEvent({
      ...first,
      stateId,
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
      // A state that differs only in `ui` takes over the name that the mirror has.
      stateId = this.#remember(state, hasChanges ? undefined : stateId)
      if (hasChanges || quietMs <= 0) {
        yield hasChanges ? toEvent({ ...statusOf(publicView), ...patch, refreshes, stateId }) : ':\n\n'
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
