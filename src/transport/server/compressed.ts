import type { RouteResponse, Chunks, Router } from './http.js'

/** Shorter text does not pay for its header. */
const SHORTEST = 1000

/** Each chunk is flushed at once, as an event stream needs. */
async function* gzipped(chunks: Chunks | string[]): AsyncGenerator<Uint8Array> {
  const { constants, createGzip } = await import('node:zlib')
  const output: Buffer[] = []
  const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH, level: 3 }).on('data', (part) => output.push(part))
  try {
    for await (const chunk of chunks) {
      await new Promise((resolve) => gzip.write(chunk, resolve))
      yield Buffer.concat(output.splice(0))
    }
    await new Promise((resolve) => gzip.on('end', resolve).end())
    yield Buffer.concat(output)
  } finally {
    gzip.destroy()
  }
}

/** A file's own bytes stay as they are, for its `ETag` and its ranges. */
function compress(response: RouteResponse): RouteResponse {
  const { status, headers, body = '' } = response
  if (status !== 200 || headers.etag || (typeof body === 'string' && body.length < SHORTEST)) return response
  return {
    status,
    headers: { ...headers, 'content-encoding': 'gzip', vary: 'accept-encoding' },
    body: gzipped(typeof body === 'string' ? [body] : body),
  }
}

/** The same routes, with gzip for the clients that take it. */
export const compressed =
  (routes: Router): Router =>
  (request) =>
    /\bgzip\b(?!\s*;\s*q=0(?:\.0*)?\s*(?:,|$))/i.test(request.header('accept-encoding') ?? '')
      ? routes(request)?.then(compress)
      : routes(request)
