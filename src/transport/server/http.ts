import type { Untyped } from '../../util/untyped.js'
import { reviveCall } from '../wire.js'

/** A request, independent of the server that received it. */
export interface RouteRequest {
  readonly method: string
  /** The path below the handler's own, with any query, as it was sent. */
  readonly url: string
  header(name: string): string | undefined
  /** The server's own object for it. */
  readonly native: unknown
  /** The body, as it comes. */
  readonly body?: AsyncIterable<Uint8Array> | Iterable<Uint8Array> | null
  /** Aborts when the client leaves. */
  readonly signal: AbortSignal
}

export type Chunks = AsyncIterable<string | Uint8Array> | Iterable<Uint8Array>

export interface RouteResponse {
  readonly status: number
  readonly headers: Readonly<Record<string, string>>
  /** A server asks for the next chunk only when its client has taken the last. */
  readonly body?: string | Chunks
}

/** Returns undefined for a request that is not for this library. */
export type Router = (request: RouteRequest) => Promise<RouteResponse> | undefined

export interface Endpoint {
  readonly methods: readonly string[]
  readonly takesPath?: true
  /** Undefined when the store has nothing at the path. */
  respond(request: RouteRequest, relative: string): Promise<RouteResponse | undefined>
}

export const queryOf = ({ url }: RouteRequest): URLSearchParams =>
  new URLSearchParams(/\?(.*)/s.exec(url)?.[1])

/** An invalid request. Its message becomes the response. */
export class BadRequest extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

export function parseJsonOf(text: string): Untyped {
  try {
    return JSON.parse(text, reviveCall)
  } catch {
    throw new BadRequest(400, 'The request is not valid JSON.')
  }
}

/** Stops reading at the limit. */
export async function readJson({ body }: RouteRequest, maxBytes: number): Promise<Untyped> {
  const decoder = new TextDecoder()
  let text = ''
  let size = 0
  for await (const chunk of body ?? []) {
    if ((size += chunk.length) > maxBytes)
      throw new BadRequest(413, `The request is larger than ${maxBytes} bytes.`)
    text += decoder.decode(chunk, { stream: true })
  }
  return parseJsonOf(text)
}

const SAFE_HEADERS = {
  'content-type': 'text/plain; charset=utf-8',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  // An SVG that is opened in its own tab runs no script, and loads nothing.
  'content-security-policy': "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
}

export const JSON_TYPE = { 'content-type': 'application/json; charset=utf-8' }

export const toResponse = (
  status: number,
  body?: RouteResponse['body'],
  headers?: RouteResponse['headers'],
): RouteResponse => ({
  status,
  headers: { ...SAFE_HEADERS, ...headers },
  body,
})

export const NOT_OURS = toResponse(404, 'Not found.')
