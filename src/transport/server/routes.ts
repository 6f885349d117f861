import type { IncomingMessage } from 'node:http'
import { aBoolean, aFunction } from '../../store/checkOptions.js'
import { describePath, respell } from '../../store/paths.js'
import { recordIn } from '../../store/state.js'
import type { FileChange } from '../../store/editing/types.js'
import { toError } from '../../store/values.js'
import { EVENT_STREAM, SERVER_HEADER } from '../wire.js'
import { batchRoute } from './batchRoute.js'
import { callRoute } from './callRoute.js'
import { EventStreams } from './eventStreams.js'
import { fileAnswer } from './fileResponse.js'
import {
  answer,
  BadRequest,
  JSON_TYPE,
  queryOf,
  type Answer,
  type Ask,
  type Route,
  type Routes,
} from './http.js'
import { mediaTypeOf } from './mediaTypes.js'
import type { Outgoing } from './publicView.js'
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
  writable?: boolean
  /**
   * Decides on each change, and may be asynchronous. A falsy result refuses it.
   * @example authorize: (request, { path }) => path.startsWith('/drafts/')
   */
  authorize?(request: Request, change: FileChange): unknown
}

/** The JSON of the node at a path, or of the context; undefined when there is none. */
export type Describe = (
  outgoing: Outgoing,
  relative: string | undefined,
  key: string | null,
) => string | undefined

export const handlerRules = {
  outside: aBoolean,
  compress: aBoolean,
  writable: aBoolean,
  authorize: aFunction,
}

const READ = ['GET', 'HEAD']

/** Every route, for any kind of server. */
export function createRoutes(
  outgoing: Outgoing,
  options: HandlerOptions<never>,
  describe: Describe,
  more: Record<string, Route> = {},
): Routes {
  const streams = new EventStreams(outgoing)

  const routes: Record<string, Route> = {
    ...more,
    '@call': callRoute(outgoing, streams, options),
    '@search': searchRoute(outgoing),
    '@batch': batchRoute(outgoing),
    events: { methods: ['GET'], respond: async (ask) => streams.open(ask) },
    refresh: {
      methods: ['POST'],
      async respond(ask) {
        await outgoing.ready
        await outgoing.refresh()
        const mark = streams.mark()
        // A mirror whose stream comes from another process moves to this one.
        return ask.header('accept') === EVENT_STREAM
          ? streams.open(ask)
          : answer(200, String(mark), { [SERVER_HEADER]: streams.id })
      },
    },
    api: {
      methods: READ,
      takesPath: true,
      async respond(ask, relative) {
        const key = queryOf(ask).get('key')
        const json = describe(outgoing, relative.length > 1 ? relative.replace(/\/$/, '') : undefined, key)
        if (!json && key) return answer(404, `There is no ${key} in ${relative || 'the context'}.`)
        return json ? answer(200, json, JSON_TYPE) : undefined
      },
    },
    render: {
      methods: READ,
      takesPath: true,
      async respond(ask, relative) {
        if (!outgoing.isFileAt(relative)) return undefined
        return outgoing.render(relative, queryOf(ask).get('slot') ?? undefined).then(
          (output) => answer(200, output),
          ({ message }: Error) => answer(422, message),
        )
      },
    },
    files: {
      methods: READ,
      takesPath: true,
      async respond(ask, relative) {
        const file = await outgoing.findFile(relative)
        return file && fileAnswer(ask, file, mediaTypeOf(describePath('', relative).ext))
      },
    },
  }

  async function serve({ methods, takesPath, respond }: Route, ask: Ask, path: string): Promise<Answer> {
    if (!methods.includes(ask.method)) return answer(405, `Use ${methods[0]}.`, { allow: methods.join(', ') })
    let relative: string
    try {
      relative = decodeURIComponent(path)
    } catch {
      return answer(400, 'The path is not properly percent-encoded.')
    }
    try {
      if (takesPath) await outgoing.ready
      return (
        (await respond(
          ask,
          respell(relative, (one) => recordIn(outgoing.state(), one)),
        )) ?? answer(404, `There is no ${relative} in the store.`)
      )
    } catch (thrown) {
      return answer(
        thrown instanceof BadRequest ? thrown.status : 500,
        outgoing.scrub(toError(thrown).message),
      )
    }
  }

  return (ask) => {
    const [, name = '', path = ''] = /^\/(@?\w+)(\/[^?]*)?(?:\?|$)/.exec(ask.url) ?? []
    const route = Object.hasOwn(routes, name) ? routes[name] : undefined
    return route && (route.takesPath || !path) ? serve(route, ask, path) : undefined
  }
}
