import type { IncomingMessage } from 'node:http'
import type { FileChange } from '../../editing/types.js'
import { aWritable, type Writable } from '../../editing/writable.js'
import { recordIn } from '../../store/state.js'
import { aBoolean, aFunction } from '../../util/checkOptions.js'
import { mediaTypeOf } from '../../util/mediaTypes.js'
import { describePath, respell } from '../../util/paths.js'
import { toError } from '../../util/values.js'
import { EVENT_STREAM, SERVER_HEADER } from '../wire.js'
import { batchRoute } from './batchRoute.js'
import { callRoute } from './callRoute.js'
import { describe } from './describe.js'
import { EventStreams } from './eventStreams.js'
import { fileResponse } from './fileResponse.js'
import {
  BadRequest,
  JSON_TYPE,
  queryOf,
  toResponse,
  type Endpoint,
  type Router,
  type RouteRequest,
  type RouteResponse,
} from './http.js'
import type { PublicView } from './publicView.js'
import { queryRoute } from './queryRoute.js'
import { searchRoute } from './searchRoute.js'

/** Options of `createHandler` and `createFetchHandler`. */
export interface HandlerOptions<Request = IncomingMessage> {
  /** Also sends the records of files behind symlinks that leave the root. */
  outside?: boolean
  /**
   * Gzips event streams and long responses.
   * @default false
   */
  compress?: boolean
  /**
   * Lets mirrors change files. Without `authorize`, anyone who reaches the handler can.
   * @default false
   */
  writable?: boolean | Writable
  /**
   * Lets mirrors see the git diffs of their files.
   * @default false
   */
  diffs?: boolean
  /**
   * Decides on each change, and may be asynchronous. A falsy result refuses it.
   * @example authorize: (request, { path }) => path.startsWith('/drafts/')
   */
  authorize?(request: Request, change: FileChange): unknown
}

export const handlerRules = {
  outside: aBoolean,
  compress: aBoolean,
  writable: aWritable,
  diffs: aBoolean,
  authorize: aFunction,
}

const READ = ['GET', 'HEAD']

/** Every route, for any kind of server. */
export function createRoutes(
  publicView: PublicView,
  options: HandlerOptions<never>,
  more: Record<string, Endpoint> = {},
): Router {
  const streams = new EventStreams(publicView)

  const routes: Record<string, Endpoint> = {
    ...more,
    '@call': callRoute(publicView, streams, options),
    '@search': searchRoute(publicView),
    '@query': queryRoute(publicView),
    '@batch': batchRoute(publicView),
    events: { methods: ['GET'], respond: async (request) => streams.open(request) },
    refresh: {
      methods: ['POST'],
      async respond(request) {
        await publicView.ready
        await publicView.refresh()
        const mark = streams.mark()
        // A mirror whose stream comes from another process moves to this one.
        return request.header('accept') === EVENT_STREAM
          ? streams.open(request)
          : toResponse(200, String(mark), { [SERVER_HEADER]: streams.id })
      },
    },
    api: {
      methods: READ,
      takesPath: true,
      async respond(request, relative) {
        const key = queryOf(request).get('key')
        const json = describe(publicView, relative.length > 1 ? relative.replace(/\/$/, '') : undefined, key)
        if (!json && key) return toResponse(404, `There is no ${key} in ${relative || 'the context'}.`)
        return json ? toResponse(200, json, JSON_TYPE) : undefined
      },
    },
    render: {
      methods: READ,
      takesPath: true,
      async respond(request, relative) {
        if (!publicView.isFileAt(relative)) return undefined
        return publicView.render(relative, queryOf(request).get('slot') ?? undefined).then(
          (output) => toResponse(200, output),
          ({ message }: Error) => toResponse(422, message),
        )
      },
    },
    files: {
      methods: READ,
      takesPath: true,
      async respond(request, relative) {
        const file = await publicView.findFile(relative)
        return file && fileResponse(request, file, mediaTypeOf(describePath('', relative).ext))
      },
    },
  }

  async function serve(
    { methods, takesPath, respond }: Endpoint,
    request: RouteRequest,
    path: string,
  ): Promise<RouteResponse> {
    if (!methods.includes(request.method))
      return toResponse(405, `Use ${methods[0]}.`, { allow: methods.join(', ') })
    let relative: string
    try {
      relative = decodeURIComponent(path)
    } catch {
      return toResponse(400, 'The path is not properly percent-encoded.')
    }
    try {
      if (takesPath) await publicView.ready
      return (
        (await respond(
          request,
          respell(relative, (one) => recordIn(publicView.state(), one)),
        )) ?? toResponse(404, `There is no ${relative} in the store.`)
      )
    } catch (thrown) {
      return toResponse(
        thrown instanceof BadRequest ? thrown.status : 500,
        publicView.scrub(toError(thrown).message),
      )
    }
  }

  return (request) => {
    const [, name = '', path = ''] = /^\/(@?\w+)(\/[^?]*)?(?:\?|$)/.exec(request.url) ?? []
    const route = Object.hasOwn(routes, name) ? routes[name] : undefined
    return route && (route.takesPath || !path) ? serve(route, request, path) : undefined
  }
}
