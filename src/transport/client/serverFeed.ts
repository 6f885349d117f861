import type { Feed, Renderer } from '../../api/feed.js'
import { runTransaction } from '../../editing/runTransaction.js'
import type { FindMissing } from '../../lazy/missing.js'
import type { Search } from '../../search/types.js'
import type { Sink } from '../../store/sink.js'
import { pause, quietly } from '../../util/eventually.js'
import { toError } from '../../util/values.js'
import {
  readSnapshotBriefly,
  searchUrl,
  SERVER_HEADER,
  type Patch,
  type Snapshot,
  type WireRecord,
} from '../wire.js'
import { LazyMirror } from './lazyMirror.js'
import { ConnectionError, type Link } from './link.js'
import { Mirror } from './mirror.js'
import { remoteCalls } from './remoteCalls.js'
import { fetchBatch, fetchOk, serverRenderer } from './serverRenderer.js'

const LONGEST_RETRY_MS = 2000

function readFirst(data: string): Patch {
  try {
    return readSnapshotBriefly(data)
  } catch (thrown) {
    throw new ConnectionError(toError(thrown).message)
  }
}

/** Follows a server's event stream, and catches up by itself after any break. */
export class ServerFeed implements Feed {
  #mirror: Mirror | LazyMirror
  readonly renderer: Renderer
  readonly complete: Feed['complete']
  readonly call: Feed['call']
  readonly runTransaction = runTransaction
  #stream: AbortController | undefined
  #timer: ReturnType<typeof setTimeout> | undefined
  #failures = 0
  #hasConnected: boolean
  /** The process that the stream comes from, and the last of its marks. */
  #server: string | null = null
  #mark = 0
  /** The server's name for the state that the mirror has. */
  #stateId = ''
  /** How many streams were opened with a refresh, and the latest of those that has responded. */
  #refreshing = 0
  #refreshed = 0
  #waiting = new Set<(error?: Error) => void>()

  constructor(
    private sink: Sink,
    readonly link: Link,
    snapshot: Snapshot | undefined,
    lazy: { findMissing: FindMissing | undefined } | undefined,
  ) {
    const fetchRecords = (paths: string[]): Promise<(WireRecord | null)[]> =>
      fetchBatch(
        link,
        paths.map((path) => ['record', path]),
      )
    const mirror = (this.#mirror = lazy
      ? new LazyMirror(sink, fetchRecords, lazy.findMissing)
      : new Mirror(sink))
    this.complete = 'complete' in mirror ? mirror.complete : undefined
    this.call = remoteCalls(link, async (server, mark) => {
      // The change is made, so a break in the stream is only a delay.
      while (
        !(await quietly(() => this.#catchUp(server, mark).then(() => true))) &&
        sink.state.status === 'disconnected'
      )
        await pause(500)
    })
    this.renderer = serverRenderer(sink, link, snapshot)
    this.#hasConnected = Boolean(snapshot)
    if (snapshot) mirror.start({ ...snapshot, status: 'ready' })
    this.#follow(false)
  }

  async refresh(): Promise<void> {
    const response = await fetchOk(this.link, 'refresh', { method: 'POST' })
    await this.#catchUp(response.headers.get(SERVER_HEADER), Number(await response.text()))
  }

  search: Search = async (...args) => (await fetchOk(this.link, searchUrl(...args))).json()

  async close(): Promise<void> {
    this.#drop()
    queueMicrotask(() => this.#wake())
  }

  /** A response comes on another connection than the changes, so it may arrive first, or come from another process. */
  async #catchUp(server: string | null, mark: number): Promise<void> {
    const { sink } = this
    if (sink.state.status === 'failed') throw sink.state.error
    if (!this.#stream && !sink.closed) this.#follow(false)
    await this.#until(() => (this.#server === server ? this.#mark >= mark : this.#server !== null))
    if (this.#server === server || sink.closed) return
    this.#follow(true)
    const wanted = this.#refreshing
    await this.#until(() => this.#refreshed >= wanted)
  }

  #until(holds: () => boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      const waiter = (error?: Error): void => {
        if (!error && !this.sink.closed && !holds()) return
        this.#waiting.delete(waiter)
        if (error) reject(error)
        else resolve()
      }
      this.#waiting.add(waiter)
      waiter()
    })
  }

  #wake(error?: Error): void {
    for (const waiter of [...this.#waiting]) waiter(error)
  }

  #drop(): void {
    clearTimeout(this.#timer)
    this.#stream?.abort()
    this.#stream = undefined
  }

  #follow(refreshes: boolean): void {
    this.#drop()
    const stream = (this.#stream = new AbortController())
    const refreshed = refreshes ? ++this.#refreshing : this.#refreshed
    let isFirst = true
    const onData = (data: string): void => {
      const message =
        isFirst && !/^ ?\{"since/.test(data)
          ? readFirst(data)
          : ({ about: this.sink.state.about, ...JSON.parse(data) } as Patch)
      const { since, stateId = '' } = message
      // Another tab may have resumed the stream that they share, from another state.
      const isInStep = !since || [since, stateId].includes(this.#stateId)
      this.#stateId = isInStep ? stateId : ''
      if (!isInStep) return this.#follow(false)
      if (message.status === 'failed') throw new ConnectionError(message.error!)
      if (message.status === 'closed') throw new Error('its store has closed')
      isFirst = false
      if ('isPreview' in message && this.#hasConnected) return
      this.#hasConnected ||= message.status === 'ready'
      this.#failures = 0
      const { server, refreshes: mark = 0 } = message
      if (server) this.renderer.pagesRenderAlone = message.pagesRenderAlone
      // A lazy mirror may have to fetch records first, and has reached the mark only after that.
      const applied = this.#mirror.apply(message)
      const finish = (): void => {
        if (stream !== this.#stream) return
        this.#server = server ?? this.#server
        this.#mark = mark
        this.#refreshed = refreshed
        this.#wake()
      }
      if (applied) applied.then(finish, (cause: unknown) => ((this.#stateId = ''), fail(cause)))
      else finish()
    }
    const fail = (cause: unknown): unknown => stream === this.#stream && this.#retry(cause)
    this.link.follow(stream.signal, onData, refreshes, () => this.#stateId).catch(fail)
  }

  #retry(cause: unknown): void {
    const { sink } = this
    this.#drop()
    this.#mark = 0
    const error = new Error(`Cannot follow ${this.link.urlOf('events')}: ${toError(cause).message}`, {
      cause,
    })
    const serverDelayMs = cause instanceof ConnectionError ? cause.retryMs : 0
    const status = serverDelayMs === Infinity && !this.#hasConnected ? 'failed' : 'disconnected'
    const backoffMs = Math.min(100 * 2 ** this.#failures++, LONGEST_RETRY_MS)
    if (status !== 'failed')
      this.#timer = setTimeout(
        () => this.#follow(false),
        serverDelayMs < Infinity ? Math.max(serverDelayMs, backoffMs) : backoffMs,
      )
    if (sink.state.status !== status) sink.deliver({ status, error })
    this.#wake(error)
  }
}
