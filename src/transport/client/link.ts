import { readsLinks } from '../../lazy/partial.js'
import type { DerivedOptions } from '../../store/shape.js'
import { EVENT_STREAM } from '../wire.js'

/** Passes on the messages of one event stream, and rejects when it ends. With `refreshes`, the server does that first. */
export type Follow = (
  signal: AbortSignal,
  onData: (data: string) => void,
  refreshes: boolean,
  /** The name of the state that the mirror has, or nothing. */
  since: () => string,
) => Promise<never>

/** A mirror's connection to the routes of its server. */
export interface Link {
  urlOf(route: string): string
  fetch(route: string, init: RequestInit): Promise<Response>
  readonly follow: Follow
}

/** A failure with the delay before the next attempt. Infinity means that a retry would fail too. */
export class ConnectionError extends Error {
  constructor(
    message: string,
    readonly retryMs = Infinity,
  ) {
    super(message)
  }
}

/** The server sends something at least every 15 seconds. */
const SILENCE_MS = 45_000

function connectionErrorOf({ status, headers }: Response): ConnectionError {
  const message = `it answered ${status} without events. Is createHandler mounted there?`
  if (status < 500 && status !== 408 && status !== 429) return new ConnectionError(message)
  const after = headers.get('retry-after') ?? ''
  // Seconds, or a date.
  return new ConnectionError(
    message,
    Math.min(Number(after) * 1000 || Date.parse(after) - Date.now() || 0, 2 ** 30),
  )
}

/** The query string that tells a stream which records to include. */
export const queryFor = (options: DerivedOptions & { lazy?: unknown }): string =>
  options.lazy ? `?lazy=${readsLinks(options) ? 'links' : 1}` : ''

/** Reads server-sent events. Unlike `EventSource`, this also runs in Node, and can be timed out. */
export const followOver =
  (fetch: Link['fetch'], query: string): Follow =>
  async (outer, onData, refreshes, since) => {
    const own = new AbortController()
    const abort = (): void => own.abort()
    let timer: ReturnType<typeof setTimeout> | undefined
    outer.addEventListener('abort', abort)
    function expectMore<T>(coming: Promise<T>): Promise<T> {
      clearTimeout(timer)
      timer = setTimeout(() => own.abort(new Error('the server has stopped responding')), SILENCE_MS)
      return coming
    }
    try {
      const init = {
        method: refreshes ? 'POST' : 'GET',
        headers: { accept: EVENT_STREAM },
        signal: own.signal,
      }
      const resume = since() && `${query ? '&' : '?'}since=${since()}`
      const response = await expectMore(fetch((refreshes ? 'refresh' : 'events') + query + resume, init))
      if (!response.headers.get('content-type')?.startsWith(EVENT_STREAM)) throw connectionErrorOf(response)
      const reader = response.body!.getReader()
      const decoder = new TextDecoder()
      for (let line = ''; ;) {
        const { done, value } = await expectMore(reader.read())
        if (done || outer.aborted) throw new Error('the connection has ended')
        const [first, ...others] = decoder.decode(value, { stream: true }).split('\n')
        line += first
        for (const next of others) {
          if (line.startsWith('data:')) onData(line.slice(5))
          line = next
        }
      }
    } finally {
      clearTimeout(timer)
      outer.removeEventListener('abort', abort)
      abort()
    }
  }
