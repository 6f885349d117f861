import { codeOf, Fault } from '../../formats/fault.js'
import type { Limits } from '../../formats/limits.js'
import type { FileError } from '../../store/types.js'
import { LONGEST_PAUSE_MS, Origin } from './origin.js'
import type { RemoteRequest } from './requests.js'
import type { CachedResponse, ResponseCache } from './types.js'

const TRIES = 3
const MAX_REDIRECTS = 5
const TOO_SLOW = 'it took longer than "limits.parseMs"'

/** All that a message or a record may say of a URL. */
export const publicPart = ({ origin, pathname }: URL): string => origin + pathname

export interface Fetched extends CachedResponse {
  /** Set when the server could not be reached, and this is a cached response from an earlier run. */
  readonly warning?: FileError
}

const failure = (url: URL, cause: string, code = 'REMOTE'): Fault =>
  new Fault(code, `The request to ${publicPart(url)} failed: ${cause}.`)

function toInit({ url, method, headers: given, body }: RemoteRequest): {
  method: string
  headers: Headers
  body?: string
} {
  const headers = new Headers(given)
  body ??= undefined
  // `fetch` refuses credentials in a URL.
  if (url.username || url.password)
    headers.set('authorization', `Basic ${btoa(unescape(`${url.username}:${url.password}`))}`)
  if (typeof body === 'object' && !headers.has('content-type'))
    headers.set('content-type', 'application/json')
  return {
    method: method ?? (body === undefined ? 'GET' : 'POST'),
    headers,
    body: typeof body === 'object' ? JSON.stringify(body) : body,
  }
}

/** The server responded, but is unavailable for now. */
class Unavailable extends Error {}

/** The delay that `Retry-After` gives, in seconds or as a date. */
function retryAfterMs({ headers }: Response): number {
  const after = headers.get('retry-after') ?? ''
  return Math.max(0, Number(after) * 1000 || Date.parse(after) - Date.now() || 0)
}

/** A header's bytes arrive as Latin-1, and servers put UTF-8 into URLs. */
const toUrl = (header: string, base: string | URL): URL =>
  new URL(
    header.replace(/[\x80-\xff]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`),
    base,
  )

function nextPageOf({ headers, url }: Response): string | undefined {
  const links = (headers.get('link') ?? '').matchAll(/<([^>]*)>((?:[^,"]|"[^"]*")*)/g)
  const next = [...links].find(([, , params]) =>
    /;\s*rel\s*=\s*(?:"(?:[^"]*\s)?next[\s"]|next\s*(?:;|$))/i.test(params!),
  )
  return next && URL.canParse(next[1]!, url) ? toUrl(next[1]!, url).href : undefined
}

/** Makes one store's requests, a few at a time and with retries. Its messages never contain a secret. */
export class Fetcher {
  #closing = new AbortController()
  #known = new Map<string, { key: string; response: CachedResponse }>()
  #origins = new Map<string, Origin>()

  constructor(
    private limits: Limits,
    private stored: ResponseCache | undefined,
  ) {}

  close(): void {
    this.#closing.abort()
  }

  /** `name` identifies the request's place in the cache, where it replaces any earlier request of that name. */
  async get(
    name: string,
    request: RemoteRequest,
    allows: (origin: string) => boolean = () => true,
  ): Promise<Fetched> {
    const key = JSON.stringify([request.method, request.url, request.body])
    const last = this.#known.get(name)
    const known = last?.key === key ? last.response : this.stored?.get(name, key)
    const origin = this.#origins.get(request.url.origin) ?? new Origin()
    this.#origins.set(request.url.origin, origin)
    const requestedAt = performance.now()
    try {
      const fetched = await origin.inTurn(() =>
        this.#withRetries(request.url, origin, requestedAt, async (signal) => {
          const response = await this.#follow(request, known?.etag, allows, signal)
          origin.noteResponse(response.status < 400)
          return response.ok
            ? this.#read(request.url, response)
            : (response.status === 304 && known) || response
        }),
      )
      if (fetched !== known) this.stored?.set(name, key, fetched)
      this.#known.set(name, { key, response: fetched })
      return fetched
    } catch (thrown) {
      if (thrown instanceof Fault) throw thrown
      const fault = failure(
        request.url,
        thrown instanceof Unavailable
          ? thrown.message
          : (codeOf((thrown as Error).cause) ?? 'there was no response, or the request is not valid'),
      )
      if (!known || last?.key === key) throw fault
      return {
        ...known,
        warning: { code: 'REMOTE', message: `${fault.message} The cached response is used instead.` },
      }
    }
  }

  async #withRetries(
    url: URL,
    origin: Origin,
    requestedAt: number,
    send: (signal: AbortSignal) => Promise<CachedResponse | Response>,
  ): Promise<CachedResponse> {
    for (let tries = 1; ; tries++) {
      while (origin.pauseMs > 0 && !origin.outageFor(requestedAt)) await this.#wait(origin.pauseMs)
      const outage = origin.outageFor(requestedAt)
      if (outage) throw new Unavailable(`it was not sent, as an earlier one to that server failed: ${outage}`)
      const sentAt = performance.now()
      const result = await this.#within(this.limits.parseMs, send).catch((thrown: Error) => {
        if (thrown.name !== 'TimeoutError') throw thrown
        origin.noteTimeout(sentAt, TOO_SLOW)
        throw new Unavailable(TOO_SLOW)
      })
      if (!(result instanceof Response)) return result

      const cause = `the status was ${result.status}`
      if (result.status !== 429 && result.status < 500) throw failure(url, cause)
      const serverDelayMs = retryAfterMs(result)
      const ms = serverDelayMs || 200 * 2 ** tries
      if (serverDelayMs || result.status === 429) origin.pause(ms, cause)
      if (tries === TRIES || ms > LONGEST_PAUSE_MS) throw new Unavailable(cause)
      await this.#wait(ms)
    }
  }

  #wait(ms: number): Promise<unknown> {
    return this.#within(ms, (signal) => new Promise((resolve) => signal.addEventListener('abort', resolve)))
  }

  /** The signal aborts after so long, when the store closes, and when the work is done. */
  async #within<T>(ms: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    this.#closing.signal.throwIfAborted()
    const own = new AbortController()
    const timer = setTimeout(() => own.abort(new DOMException('', 'TimeoutError')), Math.min(ms, 2 ** 31 - 1))
    this.#closing.signal.addEventListener('abort', () => own.abort(), { signal: own.signal })
    try {
      return await work(own.signal)
    } finally {
      clearTimeout(timer)
      own.abort()
    }
  }

  /** Follows redirects itself, as `fetch` would take custom headers along to another origin. */
  async #follow(
    request: RemoteRequest,
    etag: string | undefined,
    allows: (origin: string) => boolean,
    signal: AbortSignal,
  ): Promise<Response> {
    let init = toInit(request)
    for (let { url } = request, hops = 0; hops <= MAX_REDIRECTS; hops++) {
      if (!/^https?:$/.test(url.protocol) || !allows(url.origin))
        throw failure(request.url, `${url.origin} is not in "allowRequests"`)
      // On another method it is a precondition. Without a Cache-Control, `fetch` adds the `no-cache` that rules out a 304.
      if (etag && url.origin === request.url.origin && init.method.toUpperCase() === 'GET') {
        init.headers.set('if-none-match', etag)
        if (!init.headers.has('cache-control')) init.headers.set('cache-control', 'max-age=0')
      }
      const response = await fetch(publicPart(url) + url.search, { ...init, redirect: 'manual', signal })
      const location = [301, 302, 303, 307, 308].includes(response.status) && response.headers.get('location')
      if (!location) return response
      const next = toUrl(location, url)
      if (response.status < 307) init = { method: 'GET', headers: init.headers }
      if (next.origin !== url.origin && init.body !== undefined)
        throw failure(request.url, 'it would send its body to another origin')
      if (next.origin !== url.origin) init.headers = new Headers()
      url = next
    }
    throw failure(request.url, 'there were too many redirects')
  }

  async #read(url: URL, response: Response): Promise<CachedResponse> {
    const { body, headers } = response
    const chunks: Uint8Array[] = []
    let size = 0
    for (let reader = body?.getReader(), chunk; (chunk = (await reader?.read())?.value); chunks.push(chunk))
      if ((size += chunk.length) > this.limits.fileBytes)
        throw failure(url, 'the response is larger than "limits.fileBytes"', 'LIMIT')
    const bytes = new Uint8Array(size)
    chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0)
    return {
      bytes,
      type: headers.get('content-type') ?? '',
      etag: headers.get('etag') ?? undefined,
      next: nextPageOf(response),
    }
  }
}
