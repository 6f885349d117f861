import { recordIn } from '../../store/state.js'
import type { Want } from '../wire.js'
import { answer, BadRequest, JSON_TYPE, parseJsonOf, queryOf, readJson, type Route } from './http.js'
import type { Outgoing } from './publicView.js'
import { toWireOrError } from './toWire.js'

const MOST_BYTES = 16 * 2 ** 20

const isWant = (want: unknown): want is Want =>
  Array.isArray(want) && want.length > 1 && want.every((part) => typeof part === 'string')

/** Many whole records and renderings in one answer. Nothing is remembered of who has which. */
export const batchRoute = (outgoing: Outgoing): Route => ({
  methods: ['GET', 'POST'],
  async respond(ask) {
    const wants: unknown =
      ask.method === 'GET' ? parseJsonOf(queryOf(ask).get('wants') ?? '') : await readJson(ask, MOST_BYTES)
    if (!Array.isArray(wants) || !wants.every(isWant)) throw new BadRequest(400, 'Expected a list of wants.')
    await outgoing.ready

    async function fulfil([kind, path, slot]: Want): Promise<unknown> {
      if (kind === 'render')
        return outgoing.render(path, slot).then(
          (output) => ({ output }),
          ({ message }: Error) => ({ error: message }),
        )
      return outgoing.isFileAt(path) ? toWireOrError(outgoing, recordIn(outgoing.state(), path)!) : null
    }
    // Made as the client reads it, so that a long list costs the server no memory.
    async function* chunks(list: Want[]): AsyncGenerator<string> {
      let text = '['
      for (const [i, want] of list.entries()) {
        text += (i > 0 ? ',' : '') + JSON.stringify(await fulfil(want))
        if (text.length < 65_536) continue
        yield text
        text = ''
      }
      yield `${text}]`
    }
    return answer(200, chunks(wants), JSON_TYPE)
  },
})
