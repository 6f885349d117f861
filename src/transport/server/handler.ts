import type { IncomingMessage, ServerResponse } from 'node:http'
import { aBoolean, checkOptions } from '../../store/checkOptions.js'
import { recordIn, type Store } from '../../store/state.js'
import type { FileRecord } from '../../store/types.js'
import { toError } from '../../store/values.js'
import { mediaTypeOf } from './mediaTypes.js'
import { outgoingOf, type Outgoing } from './outgoing.js'
import { streamEvents } from './streamEvents.js'

export interface HandlerOptions {
  /** Also sends the records of files behind symlinks that leave the root. */
  outside?: boolean
}

/** For `http.createServer`, and for Express's `app.use`, whose `next` gets the requests that are not for it. */
export type Handler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void

/** The JSON of the node at a path, or of the context; undefined when there is none. */
export type Describe = (outgoing: Outgoing, relative: string | undefined) => string | undefined

const TEXT = 'text/plain; charset=utf-8'
const SAFE_HEADERS = {
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  // An SVG that is opened in its own tab runs no script, and loads nothing.
  'content-security-policy': "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
}

export function handlerFor(store: Store, options: HandlerOptions, describe: Describe): Handler {
  checkOptions(options, { outside: aBoolean })
  const outgoing = outgoingOf(store, options)
  const streams = new Set<() => void>()
  let refreshes = 0

  /** A path is only ever a key into the store, so no spelling of `..` leads anywhere. */
  function fileAt(relative: string): FileRecord | undefined {
    const record = recordIn(outgoing.state(), relative)
    return record?.kind === 'file' ? record : undefined
  }

  async function answer(route: string, relative: string): Promise<[number, string | Uint8Array, string?]> {
    await store.ready
    if (route === 'refresh') {
      await store.refresh()
      const count = ++refreshes
      for (const flush of streams) flush()
      return [200, String(count)]
    }
    if (route === 'api') {
      const json = describe(outgoing, relative.length > 1 ? relative.replace(/\/$/, '') : undefined)
      if (json) return [200, json, 'application/json; charset=utf-8']
    } else if (route === 'render' && fileAt(relative)) {
      try {
        return [200, await outgoing.render(relative)]
      } catch (thrown) {
        return [422, toError(thrown).message]
      }
    } else if (route === 'files' && fileAt(relative)) {
      const bytes = outgoing.readBytes(relative)
      if (bytes) return [200, bytes, mediaTypeOf(fileAt(relative)!.path.ext)]
    }
    return [404, `There is no ${relative} in the store.`]
  }

  return (request, response, next) => {
    const [, route = '', rest = ''] = /^\/(\w+)(\/[^?]*)?(?:\?|$)/.exec(request.url ?? '') ?? []
    const isOurs =
      ['api', 'render', 'files'].includes(route) || (['events', 'refresh'].includes(route) && !rest)
    if (!isOurs && next) return next()

    function send(status: number, body: string | Uint8Array, type = TEXT): void {
      response
        .writeHead(status, { 'content-type': type, 'content-length': Buffer.byteLength(body) })
        .end(body)
    }
    for (const [name, value] of Object.entries(SAFE_HEADERS)) response.setHeader(name, value)
    if (!isOurs) return send(404, 'Not found.')
    const methods = route === 'refresh' ? ['POST'] : route === 'events' ? ['GET'] : ['GET', 'HEAD']
    if (!methods.includes(request.method ?? '')) {
      response.setHeader('allow', methods.join(', '))
      return send(405, `Use ${methods[0]}.`)
    }

    if (route === 'events') {
      const flush = streamEvents(outgoing, response, () => refreshes)
      streams.add(flush)
      return void response.on('close', () => streams.delete(flush))
    }
    let relative: string
    try {
      relative = decodeURIComponent(rest)
    } catch {
      return send(400, 'The path is not properly percent-encoded.')
    }
    answer(route, relative).then(
      (result) => send(...result),
      (thrown: unknown) => send(500, outgoing.scrub(toError(thrown).message)),
    )
  }
}
