import type { Feed, Sink } from '../../store/feed.js'
import type { FileRecord } from '../../store/types.js'
import { toError } from '../../store/values.js'
import { readSnapshot, SERVER_HEADER, type Patch, type Snapshot } from '../wire.js'
import { Refusal, type Link } from './link.js'
import { Mirror } from './mirror.js'

const LONGEST_RETRY_MS = 2000

export const encodePath = (relative: string): string => relative.split('/').map(encodeURIComponent).join('/')

function readFirst(data: string): Patch {
  try {
    return readSnapshot(data)
  } catch (thrown) {
    throw new Refusal(toError(thrown).message)
  }
}

/** Follows a server's event stream, and catches up by itself after any break. */
export class ServerFeed implements Feed {
  #mirror: Mirror
  #stream: AbortController | undefined
  #timer: ReturnType<typeof setTimeout> | undefined
  #failures = 0
  #hasConnected: boolean
  /** The process that the stream comes from, and the last of its marks. */
  #server: string | null = null
  #mark = 0
  /** How many streams were opened with a refresh, and the latest of those that has answered. */
  #refreshing = 0
  #refreshed = 0
  #waiting = new Set<(error?: Error) => void>()

  constructor(
    private sink: Sink,
    private link: Link,
    snapshot: Snapshot | undefined,
  ) {
    this.#mirror = new Mirror(sink)
    this.#hasConnected = Boolean(snapshot)
    if (snapshot) this.#mirror.apply({ ...snapshot, status: 'ready' })
    this.#follow(false)
  }

  canRender = (file: FileRecord): boolean => file.type === 'page'

  render = async (relative: string): Promise<string> =>
    (await this.#ask(`render${encodePath(relative)}`)).text()

  async refresh(): Promise<void> {
    const response = await this.#ask('refresh', { method: 'POST' })
    await this.#catchUp(response.headers.get(SERVER_HEADER), Number(await response.text()))
  }

  async close(): Promise<void> {
    this.#drop()
    queueMicrotask(() => this.#wake())
  }

  async #ask(route: string, init: RequestInit = {}): Promise<Response> {
    const response = await this.link.fetch(route, init)
    if (!response.ok) throw new Error(await response.text())
    return response
  }

  /** An answer comes on another connection than the changes, and may overtake them, or come from another process. */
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
      const message = isFirst ? readFirst(data) : (JSON.parse(data) as Patch)
      if (message.status === 'failed') throw new Refusal(message.error!)
      if (message.status === 'closed') throw new Error('its store has closed')
      isFirst = false
      this.#hasConnected ||= message.status === 'ready'
      this.#failures = 0
      this.#server = message.server ?? this.#server
      this.#mark = message.refreshes ?? 0
      this.#refreshed = refreshed
      this.#mirror.apply(message)
      this.#wake()
    }
    this.link
      .follow(stream.signal, onData, refreshes)
      .catch((cause: unknown) => stream === this.#stream && this.#retry(cause))
  }

  #retry(cause: unknown): void {
    const { sink } = this
    this.#drop()
    this.#mark = 0
    const error = new Error(`Cannot follow ${this.link.urlOf('events')}: ${toError(cause).message}`, {
      cause,
    })
    const askedMs = cause instanceof Refusal ? cause.retryMs : 0
    const status = askedMs === Infinity && !this.#hasConnected ? 'failed' : 'disconnected'
    const backoffMs = Math.min(100 * 2 ** this.#failures++, LONGEST_RETRY_MS)
    if (status !== 'failed')
      this.#timer = setTimeout(
        () => this.#follow(false),
        askedMs < Infinity ? Math.max(askedMs, backoffMs) : backoffMs,
      )
    if (sink.state.status !== status) sink.deliver({ status, error })
    this.#wake(error)
  }
}
