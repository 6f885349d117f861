import { recordIn } from '../../store/state.js'
import type { BatchItem } from '../wire.js'
import { toResponse, BadRequest, JSON_TYPE, parseJsonOf, queryOf, readJson, type Endpoint } from './http.js'
import type { PublicView } from './publicView.js'
import { toWireOrError } from './toWire.js'

const MAX_BYTES = 16 * 2 ** 20

const isBatchItem = (item: unknown): item is BatchItem =>
  Array.isArray(item) && item.length > 1 && item.every((part) => typeof part === 'string')

/** Many loaded records and renderings in one response. The server keeps no state for each client. */
export const batchRoute = (publicView: PublicView): Endpoint => ({
  methods: ['GET', 'POST'],
  async respond(request) {
    const items: unknown =
      request.method === 'GET'
        ? parseJsonOf(queryOf(request).get('wants') ?? '')
        : await readJson(request, MAX_BYTES)
    if (!Array.isArray(items) || !items.every(isBatchItem))
      throw new BadRequest(400, 'Expected a list of records or renderings to send.')
    await publicView.ready

    async function fulfil([kind, path, slot]: BatchItem): Promise<unknown> {
      if (kind === 'render')
        return publicView.render(path, slot).then(
          (output) => ({ output }),
          ({ message }: Error) => ({ error: message }),
        )
      return publicView.isFileAt(path) ? toWireOrError(publicView, recordIn(publicView.state(), path)!) : null
    }
    // Made as the client reads it, so that a long list costs the server no memory.
    async function* chunks(list: BatchItem[]): AsyncGenerator<string> {
      let text = '['
      for (const [i, item] of list.entries()) {
        text += (i > 0 ? ',' : '') + JSON.stringify(await fulfil(item))
        if (text.length < 65_536) continue
        yield text
        text = ''
      }
      yield `${text}]`
    }
    return toResponse(200, chunks(items), JSON_TYPE)
  },
})
