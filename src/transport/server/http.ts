/** A request, whichever server took it. */
export interface Ask {
  readonly method: string
  /** The path below the handler's own, with any query, as it was sent. */
  readonly url: string
  header(name: string): string | undefined
  /** Aborts when the client leaves. */
  readonly signal: AbortSignal
}

export type Chunks = AsyncIterable<string | Uint8Array> | Iterable<Uint8Array>

export interface Answer {
  readonly status: number
  readonly headers: Readonly<Record<string, string>>
  /** A server asks for the next chunk only when its client has taken the last. */
  readonly body?: string | Chunks
}

/** Gives undefined for a request that is not for this library. */
export type Routes = (ask: Ask) => Promise<Answer> | undefined

const SAFE_HEADERS = {
  'content-type': 'text/plain; charset=utf-8',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  // An SVG that is opened in its own tab runs no script, and loads nothing.
  'content-security-policy': "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
}

export const JSON_TYPE = { 'content-type': 'application/json; charset=utf-8' }

export const answer = (status: number, body?: Answer['body'], headers?: Answer['headers']): Answer => ({
  status,
  headers: { ...SAFE_HEADERS, ...headers },
  body,
})

export const NOT_OURS = answer(404, 'Not found.')
