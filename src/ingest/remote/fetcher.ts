import { codeOf, Fault } from '../../formats/fault.js'
import type { Limits } from '../../formats/limits.js'
import { isEncoding } from '../../formats/text/decode.js'
import type { FileError } from '../../store/types.js'
import type { Answers, KeptAnswer } from '../host.js'
import type { RemoteRequest } from './requests.js'

const AT_ONCE = 6
const TRIES = 3
const MOST_REDIRECTS = 5
const LONGEST_WAIT_MS = 30_000

/** All that a message or a record may say of a URL. */
export const publicPart = ({ origin, pathname }: URL): string => origin + pathname

export interface Fetched extends KeptAnswer {
  /** Set when the server could not be reached, and this is an earlier run's answer. */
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

function waitFor({ headers }: Response, tries: number): number {
  const after = headers.get('retry-after') ?? ''
  return Number(after) * 1000 || Date.parse(after) - Date.now() || 200 * 2 ** tries
}

/** Makes one store's requests: a few at a time, patiently, and without ever repeating a secret. */
export class Fetcher {
  #closing = new AbortController()
  #known = new Map<string, KeptAnswer>()
  #running = 0
  #waiting: (() => void)[] = []

  constructor(
    private limits: Limits,
    private stored: Answers | undefined,
  ) {}

  close(): void {
    this.#closing.abort()
  }

  /** `name` tells apart requests that differ only in their headers. */
  async get(
    name: string,
    request: RemoteRequest,
    allows: (origin: string) => boolean = () => true,
  ): Promise<Fetched> {
    const key = JSON.stringify([name, request.method, request.url, request.body])
    const known = this.#known.get(key) ?? this.stored?.get(key)
    if (this.#running++ >= AT_ONCE) await new Promise<void>((wake) => this.#waiting.push(wake))
    try {
      const answer = await this.#patiently(request, known, allows)
      if (answer !== known) this.stored?.set(key, answer)
      this.#known.set(key, answer)
      return answer
    } catch (thrown) {
      if (thrown instanceof Fault) throw thrown
      const { name: kind, cause } = thrown as Error
      const fault = failure(
        request.url,
        kind === 'TimeoutError'
          ? 'it took longer than "limits.parseMs"'
          : (codeOf(cause) ?? 'no answer came, or the request is not valid'),
      )
      if (!known || this.#known.has(key)) throw fault
      return {
        ...known,
        warning: { code: 'REMOTE', message: `${fault.message} The cached answer stands in.` },
      }
    } finally {
      this.#running--
      this.#waiting.shift()?.()
    }
  }

  async #patiently(
    request: RemoteRequest,
    known: KeptAnswer | undefined,
    allows: (origin: string) => boolean,
  ): Promise<KeptAnswer> {
    for (let tries = 1; ; tries++) {
      const result = await this.#within(this.limits.parseMs, async (signal) => {
        const response = await this.#follow(request, known?.etag, allows, signal)
        return response.ok ? this.#read(request.url, response) : response
      })
      if (!(result instanceof Response)) return result
      const { status } = result
      if (status === 304 && known) return known
      const ms = waitFor(result, tries)
      if ((status !== 429 && status < 500) || tries === TRIES || ms > LONGEST_WAIT_MS)
        throw failure(request.url, `the status was ${status}`)
      await this.#within(ms, (signal) => new Promise((resolve) => signal.addEventListener('abort', resolve)))
    }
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
    for (let { url } = request, hops = 0; hops <= MOST_REDIRECTS; hops++) {
      if (!/^https?:$/.test(url.protocol) || !allows(url.origin))
        throw failure(request.url, `${url.origin} is not in "allowRequests"`)
      if (etag && url.origin === request.url.origin) init.headers.set('if-none-match', etag)
      const response = await fetch(publicPart(url) + url.search, { ...init, redirect: 'manual', signal })
      const location = [301, 302, 303, 307, 308].includes(response.status) && response.headers.get('location')
      if (!location) return response
      const next = new URL(location, url)
      if (response.status < 307) init = { method: 'GET', headers: init.headers }
      if (next.origin !== url.origin && init.body !== undefined)
        throw failure(request.url, 'it would send its body to another origin')
      if (next.origin !== url.origin) init.headers = new Headers()
      url = next
    }
    throw failure(request.url, 'there were too many redirects')
  }

  async #read(url: URL, { body, headers }: Response): Promise<KeptAnswer> {
    const chunks: Uint8Array[] = []
    let size = 0
    for (let reader = body?.getReader(), chunk; (chunk = (await reader?.read())?.value); chunks.push(chunk))
      if ((size += chunk.length) > this.limits.fileBytes)
        throw failure(url, 'the answer is larger than "limits.fileBytes"', 'LIMIT')
    const bytes = new Uint8Array(size)
    chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0)
    return { bytes, type: headers.get('content-type') ?? '', etag: headers.get('etag') ?? undefined }
  }
}

export const charsetOf = ({ type }: KeptAnswer): string | undefined =>
  [/charset="?([\w-]+)/i.exec(type)?.[1]].find(isEncoding)

/** By its start too, as many servers call anything HTML. */
export const isWebPage = ({ type, bytes }: KeptAnswer): boolean =>
  /html/i.test(type) && /^\s*<(?:!doctype html|html)/i.test(new TextDecoder().decode(bytes.subarray(0, 200)))
