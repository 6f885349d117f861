import { aBoolean, checkOptions } from '../../store/checkOptions.js'
import { describePath, respell } from '../../store/paths.js'
import { recordIn, type Store } from '../../store/state.js'
import { toError } from '../../store/values.js'
import { EVENT_STREAM, SERVER_HEADER } from '../wire.js'
import { EventStreams } from './eventStreams.js'
import { fileAnswer } from './fileAnswer.js'
import { answer, JSON_TYPE, type Answer, type Ask, type Routes } from './http.js'
import { mediaTypeOf } from './mediaTypes.js'
import { outgoingOf, type Outgoing } from './outgoing.js'

export interface HandlerOptions {
  /** Also sends the records of files behind symlinks that leave the root. */
  outside?: boolean
}

/** The JSON of the node at a path, or of the context; undefined when there is none. */
export type Describe = (outgoing: Outgoing, relative: string | undefined) => string | undefined

interface Route {
  readonly methods: readonly string[]
  readonly takesPath?: true
  /** Undefined when the store has nothing at the path. */
  respond(ask: Ask, relative: string): Promise<Answer | undefined>
}

const READ = ['GET', 'HEAD']

/** Every route, for any kind of server. */
export function createRoutes(store: Store, options: HandlerOptions, describe: Describe): Routes {
  checkOptions(options, { outside: aBoolean })
  const outgoing = outgoingOf(store, options)
  const streams = new EventStreams(outgoing)

  const routes: Record<string, Route> = {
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
      async respond(_ask, relative) {
        const json = describe(outgoing, relative.length > 1 ? relative.replace(/\/$/, '') : undefined)
        return json ? answer(200, json, JSON_TYPE) : undefined
      },
    },
    render: {
      methods: READ,
      takesPath: true,
      async respond(_ask, relative) {
        if (!outgoing.isFileAt(relative)) return undefined
        return outgoing.render(relative).then(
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
      return answer(500, outgoing.scrub(toError(thrown).message))
    }
  }

  return (ask) => {
    const [, name = '', path = ''] = /^\/(@?\w+)(\/[^?]*)?(?:\?|$)/.exec(ask.url) ?? []
    const route = Object.hasOwn(routes, name) ? routes[name] : undefined
    return route && (route.takesPath || !path) ? serve(route, ask, path) : undefined
  }
}
