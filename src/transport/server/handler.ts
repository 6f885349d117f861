import { once } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { NOT_OURS, type RouteResponse, type RouteRequest, type Router } from './http.js'

/** For `http.createServer`, and for Express's `app.use`, whose `next` gets the requests that are not for it. */
export type Handler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void

async function send(
  { status, headers, body }: RouteResponse,
  response: ServerResponse,
  { method, signal }: RouteRequest,
): Promise<void> {
  if (typeof body === 'string')
    return void response
      .writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) })
      .end(body)
  response.writeHead(status, headers)
  for await (const chunk of method === 'HEAD' ? [] : (body ?? [])) {
    signal.throwIfAborted()
    const hasRoom = response.write(chunk)
    // Express's compression middleware holds output back until it is told to flush.
    ;(response as { flush?(): void }).flush?.()
    if (!hasRoom) await once(response, 'drain', { signal })
  }
  response.end()
}

/** The routes on Node's own requests and responses. */
export const nodeHandler =
  (routes: Router): Handler =>
  (request, response, next) => {
    const disconnect = new AbortController()
    const routeRequest: RouteRequest = {
      method: request.method ?? 'GET',
      url: request.url ?? '',
      // HTTP/2 has another name for the host.
      header: (name) =>
        (
          request.headers?.[name] ?? (name === 'host' ? request.headers?.[':authority'] : undefined)
        )?.toString(),
      get body() {
        // Express's `json()` may have read it already.
        const { body } = request as { body?: unknown }
        if (request.readableEnded && body !== undefined)
          return [
            Buffer.from(typeof body === 'string' || body instanceof Buffer ? body : JSON.stringify(body)),
          ]
        return request.iterator({ destroyOnReturn: false })
      },
      native: request,
      signal: disconnect.signal,
    }
    const pending = routes(routeRequest)
    if (!pending && next) return next()
    // It may have left while an earlier middleware was waiting, and `close` does not fire twice.
    if (response.destroyed || request.socket?.destroyed) disconnect.abort()
    else response.on('close', () => disconnect.abort())
    Promise.resolve(pending ?? NOT_OURS)
      .then((result) => send(result, response, routeRequest))
      .catch(() => response.destroy())
  }
