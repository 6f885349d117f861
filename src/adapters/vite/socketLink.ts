import { followOver, type Link } from '../../transport/client/link.js'
import { CHANNEL, type ToPage, type ToServer } from './channel.js'

export interface Hot {
  send(event: string, message: ToServer): void
  on(event: string, listener: (message: ToPage) => void): void
}

/** Reaches the development server's routes through the socket that the page already has. */
export function socketLink(hot: Hot, base: string, query: string): Link {
  const awaited = new Map<number, (reply: ToPage) => void>()
  hot.on(CHANNEL, (reply) => awaited.get(reply.id)?.(reply))

  const fetch: Link['fetch'] = async (route, { method = 'GET', headers, body, signal }) => {
    const id = Math.random()
    let fail: (reason: unknown) => void
    const exchange = <Kind extends ToPage['kind']>(message: ToServer): Promise<ToPage & { kind: Kind }> =>
      new Promise<ToPage>((resolve, reject) => {
        fail = reject
        signal?.throwIfAborted()
        awaited.set(id, resolve)
        hot.send(CHANNEL, message)
      }).finally(() => awaited.delete(id)) as Promise<ToPage & { kind: Kind }>
    signal?.addEventListener('abort', () => {
      hot.send(CHANNEL, { id, kind: 'abort' })
      fail(signal.reason)
    })

    const head = await exchange<'head'>({
      id,
      kind: 'request',
      url: `/${route}`,
      method,
      body: body as string | undefined,
      headers: { ...(headers as Record<string, string>) },
    })
    async function pull(body: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
      const { text } = await exchange<'chunk'>({ id, kind: 'pull' })
      if (text === undefined) body.close()
      else body.enqueue(new TextEncoder().encode(text))
    }
    return new Response(head.text ?? new ReadableStream({ pull }), head)
  }
  return { urlOf: (route) => `${base}/${route}`, fetch, follow: followOver(fetch, query) }
}
