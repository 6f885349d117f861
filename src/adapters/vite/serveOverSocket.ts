import type { WebSocketClient, WebSocketServer } from 'vite'
import { NOT_OURS, type Router } from '../../transport/server/http.js'
import { CHANNEL, type ToPage, type ToServer } from './channel.js'

interface Exchange {
  readonly disconnect: AbortController
  chunks?: AsyncIterator<string>
}

/** Responds to the requests that `socketLink` sends. Only text can be sent this way. */
export function serveOverSocket(ws: WebSocketServer, routes: Router): void {
  const exchangesOf = new WeakMap<WebSocketClient, Map<number, Exchange>>()

  function exchangesWith(client: WebSocketClient): Map<number, Exchange> {
    if (!exchangesOf.has(client)) {
      exchangesOf.set(client, new Map())
      client.socket.on('close', () =>
        exchangesOf.get(client)!.forEach(({ disconnect }) => disconnect.abort()),
      )
    }
    return exchangesOf.get(client)!
  }

  async function receive(message: ToServer, client: WebSocketClient): Promise<void> {
    const { id } = message
    const exchanges = exchangesWith(client)
    const exchange = exchanges.get(id) ?? { disconnect: new AbortController() }
    const send = (reply: ToPage): void => client.send(CHANNEL, reply)
    if (message.kind === 'request') {
      exchanges.set(id, exchange)
      const { url, method } = message
      const request = {
        url,
        method,
        // A script writes these headers, so those that only a browser may set cannot be trusted.
        header: (name: string) => (name === 'sec-fetch-site' ? undefined : message.headers[name]),
        body: [Buffer.from(message.body ?? '')],
        native: client,
        signal: exchange.disconnect.signal,
      }
      const { status, headers, body = '' } = (await routes(request)) ?? NOT_OURS
      if (typeof body === 'string') exchanges.delete(id)
      else exchange.chunks = (body as AsyncIterable<string>)[Symbol.asyncIterator]()
      send({ id, kind: 'head', status, headers, text: typeof body === 'string' ? body : undefined })
    } else if (message.kind === 'pull') {
      const next = await exchange.chunks?.next().catch(() => undefined)
      if (!next || next.done) exchanges.delete(id)
      send({ id, kind: 'chunk', text: next?.value as string | undefined })
    } else {
      exchange.disconnect.abort()
      exchanges.delete(id)
    }
  }
  // Ignore a message that our own client would not send.
  ws.on(
    CHANNEL,
    (message: ToServer, client: WebSocketClient) => void receive(message, client).catch(() => {}),
  )
}
