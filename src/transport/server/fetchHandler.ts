import { quietly } from '../../util/eventually.js'
import { toRelative } from '../../util/paths.js'
import { NOT_OURS, type RouteRequest, type Chunks, type Router } from './http.js'

/** It makes a chunk only when the server asks for one, and ends with the request. */
function toStream(chunks: Chunks, disconnect: AbortController): ReadableStream<Uint8Array> {
  const iterator = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]()
  const { signal } = disconnect
  return new ReadableStream(
    {
      start(stream) {
        function end(): void {
          quietly(() => stream.close())
          quietly(() => iterator.return?.())
        }
        if (signal.aborted) end()
        else signal.addEventListener('abort', end)
      },
      async pull(stream) {
        const { done, value } = await iterator.next()
        if (signal.aborted) return
        if (done) disconnect.abort()
        else stream.enqueue(typeof value === 'string' ? new TextEncoder().encode(value) : value)
      },
      cancel: () => disconnect.abort(),
    },
    { highWaterMark: 0 },
  )
}

/** The routes on `Request` and `Response`, below the path `base`. */
export function fetchHandler(routes: Router, base: string): (request: Request) => Promise<Response> {
  const prefix = new URL(toRelative(base), 'http://localhost').pathname.replace(/\/$/, '')
  return async (request) => {
    const { pathname, search, host } = new URL(request.url)
    const disconnect = new AbortController()
    // The listener also keeps the request alive, without which Node's signal would never fire.
    const leave = (): void => disconnect.abort(request)
    if (request.signal.aborted) leave()
    request.signal.addEventListener('abort', leave, { signal: disconnect.signal })
    const routeRequest: RouteRequest = {
      method: request.method,
      url: pathname.slice(prefix.length) + search,
      header: (name) => request.headers.get(name) ?? (name === 'host' ? host : undefined),
      native: request,
      get body() {
        return request.body as AsyncIterable<Uint8Array> | null
      },
      signal: disconnect.signal,
    }
    const { status, headers, body } =
      (pathname.startsWith(`${prefix}/`) && (await routes(routeRequest))) || NOT_OURS
    const sent =
      request.method === 'HEAD' ? undefined : typeof body === 'object' ? toStream(body, disconnect) : body
    return new Response(sent, { status, headers })
  }
}
