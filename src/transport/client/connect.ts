import { checkOptions, type Rule } from '../../store/checkOptions.js'
import type { Feed, Sink } from '../../store/feed.js'
import { internalsOf, openStore } from '../../store/openStore.js'
import { derivedRules, type DerivedOptions } from '../../store/shape.js'
import type { Store } from '../../store/state.js'
import { toError } from '../../store/values.js'
import { readSnapshot, type Patch, type Snapshot } from '../wire.js'
import { Mirror, mirrorShape } from './mirror.js'
import { readEvents } from './readEvents.js'

export interface ConnectOptions extends DerivedOptions {
  /** What the store holds until the server answers: the result of `toSnapshot`. */
  snapshot?: string | object
  signal?: AbortSignal
}

const rules = {
  ...derivedRules,
  snapshot: ['the result of toSnapshot', (value) => typeof value === 'string' || typeof value === 'object'],
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
} satisfies Record<string, Rule>

/** The server sends something at least every 15 seconds. */
const SILENCE_MS = 45_000
const LONGEST_RETRY_MS = 2000

/** An answer that asking again would not change. */
class Refusal extends Error {}

/** Mirrors the store behind a `createHandler` at this URL, and catches up by itself after any break. */
export function connect(url: string | URL, options: ConnectOptions = {}): Store {
  checkOptions(options, rules)
  if (typeof url !== 'string' && !(url instanceof URL))
    throw new TypeError("connect needs the handler's URL.")
  const base = new URL(url, globalThis.location?.href)
  const snapshot = options.snapshot ? readSnapshot(options.snapshot) : undefined
  const store = openStore(mirrorShape(options), (sink) => serverFeed(sink, base, snapshot), options.signal)
  if (snapshot && globalThis.document) internalsOf(store).core.pinInitialState()
  return store
}

function serverFeed(sink: Sink, base: URL, snapshot: Snapshot | undefined): Feed {
  const route = (path: string): string =>
    `${base.origin}${base.pathname.replace(/\/$/, '')}/${path}${base.search}`
  const mirror = new Mirror(sink)
  if (snapshot) mirror.apply({ ...snapshot, status: 'ready' })

  let stream: AbortController | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let failures = 0
  let hasConnected = Boolean(snapshot)
  let refreshes = 0
  const waiting = new Set<(error?: Error) => void>()
  const wake = (error?: Error): void => [...waiting].forEach((waiter) => waiter(error))

  async function follow(): Promise<void> {
    const own = (stream = new AbortController())
    const expectMore = (): void => {
      clearTimeout(timer)
      timer = setTimeout(() => own.abort(new Error('the server has gone silent')), SILENCE_MS)
    }
    let isFirst = true
    expectMore()
    const response = await fetch(route('events'), { signal: own.signal, cache: 'no-store' })
    if (!response.headers.get('content-type')?.startsWith('text/event-stream')) {
      throw new (response.status < 500 ? Refusal : Error)(
        `it answered ${response.status} without events. Is createHandler mounted there?`,
      )
    }
    await readEvents(response, expectMore, (data) => {
      const message = isFirst ? orRefuse(data) : (JSON.parse(data) as Patch)
      if (message.status === 'failed') throw new Refusal(message.error)
      if (message.status === 'closed') throw new Error('its store has closed')
      isFirst = false
      hasConnected ||= message.status === 'ready'
      failures = 0
      refreshes = message.refreshes ?? 0
      mirror.apply(message)
      wake()
    })
    throw new Error('the connection has ended')
  }

  function keepFollowing(): void {
    follow().catch((cause: unknown) => {
      clearTimeout(timer)
      stream?.abort()
      stream = undefined
      if (sink.closed) return
      refreshes = 0
      const error = new Error(`Cannot follow ${route('events')}: ${toError(cause).message}`, { cause })
      const status = cause instanceof Refusal && !hasConnected ? 'failed' : 'disconnected'
      if (status !== 'failed')
        timer = setTimeout(keepFollowing, Math.min(100 * 2 ** failures++, LONGEST_RETRY_MS))
      if (sink.state.status !== status) sink.deliver({ status, error })
      wake(error)
    })
  }

  async function ask(path: string, method = 'GET'): Promise<string> {
    const response = await fetch(route(path), { method, cache: 'no-store' })
    const text = await response.text()
    if (!response.ok) throw new Error(text)
    return text
  }

  async function refresh(): Promise<void> {
    const wanted = Number(await ask('refresh', 'POST'))
    if (sink.state.status === 'failed') throw sink.state.error
    if (!stream && !sink.closed) keepFollowing()
    // The answer comes on another connection than the changes, and may overtake them.
    await new Promise<void>((resolve, reject) => {
      const waiter = (error?: Error): void => {
        if (!error && !sink.closed && refreshes < wanted) return
        waiting.delete(waiter)
        if (error) reject(error)
        else resolve()
      }
      waiting.add(waiter)
      waiter()
    })
  }

  async function close(): Promise<void> {
    clearTimeout(timer)
    stream?.abort()
    queueMicrotask(wake)
  }

  const render = (path: string): Promise<string> =>
    ask(`render${path.split('/').map(encodeURIComponent).join('/')}`)
  keepFollowing()
  return { refresh, close, canRender: (file) => file.type === 'page', render }
}

function orRefuse(data: string): Patch {
  try {
    return readSnapshot(data)
  } catch (thrown) {
    throw new Refusal(toError(thrown).message)
  }
}
