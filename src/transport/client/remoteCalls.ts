import type { Feed } from '../../api/feed.js'
import type { Call } from '../../editing/calls.js'
import { applyRecipe } from '../../editing/recipe.js'
import { retryOnConflict } from '../../editing/retry.js'
import { toWritable } from '../../editing/toWritable.js'
import type { Recipe } from '../../editing/types.js'
import { writeError } from '../../editing/writeError.js'
import { quietly } from '../../util/eventually.js'
import type { Untyped } from '../../util/untyped.js'
import { isPlain } from '../../util/values.js'
import { MAX_CALL_BYTES, reviveCall, SERVER_HEADER, toCallJson, WRONG_CALL } from '../wire.js'
import type { Link } from './link.js'

/** A trace only affects formatting, so it must not push a call over the size limit. */
const MAX_TRACE_CHARS = 2 ** 20

const CODES: Record<number, string> = { 401: 'FORBIDDEN', 403: 'FORBIDDEN', 413: 'EFBIG' }

/** A feed's `call` over a link. `catchUp` waits until the mirror has all the changes up to a server's mark. */
export function remoteCalls(
  link: Link,
  catchUp: (server: string, mark: number) => Promise<void>,
): Feed['call'] {
  const inTurn = turns()

  async function send(call: Omit<Call, 'type'> & Record<string, unknown>): Promise<Untyped> {
    const init = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: toCallJson({ ...call, id: `${Math.random()}${Date.now()}` }),
    }
    // A server stops reading at the limit, which spoils the connection for the next call.
    if (new Blob([init.body]).size > MAX_CALL_BYTES)
      throw writeError('EFBIG', call.path, 'a mirror sends at most 16 MiB at once.')
    const response = await quietly(() => link.fetch('@call', init))
    const { result, mark, server, code, message } =
      (await quietly(async () => JSON.parse(await response!.text(), reviveCall))) ?? {}

    // The app's own middleware may have responded, even with a `code` of its own.
    const { status = 0, headers } = response ?? {}
    if (status in CODES && !headers!.has(SERVER_HEADER))
      throw Object.assign(writeError(CODES[status]!, call.path, `the server answered ${status}.`), { status })
    if (code)
      throw Object.assign(new (code === WRONG_CALL ? TypeError : Error)(message), { code, path: call.path })
    if (!result)
      throw writeError('DISCONNECTED', call.path, 'no answer came. Check whether the change was made.')
    if (mark) await catchUp(server, mark)
    return result
  }

  return (call) =>
    // The steps of a transaction keep their order, whatever their paths.
    inTurn(call.transaction ?? call.path, () => {
      const { type, path, replaces, transaction } = call
      const { content, recipe, ...fields } = call as Call & { content?: unknown; recipe: Recipe }
      // The server checks the options, which keeps that code out of every visitor's download.
      const first = { ...fields, given: { ...fields, recipe: typeof recipe } }
      if (type !== 'edit')
        return send({ ...first, content: isPlain(content) ? toWritable(content, path) : content })
      const edit = async (): Promise<unknown> => {
        const { version, file } = await send({ ...first, type: 'draft' })
        const { warnings, ...edited } = await applyRecipe(file, recipe, path)
        if (JSON.stringify(edited.trace).length > MAX_TRACE_CHARS) delete edited.trace
        const result = await send({ type, path, replaces: version, transaction, ...edited })
        return warnings.length > 0 ? { ...result, warnings } : result
      }
      return replaces ? edit() : retryOnConflict(edit)
    })
}

/** Returns a function that runs work one at a time for each key. */
function turns(): <T>(key: string, work: () => Promise<T>) => Promise<T> {
  const last = new Map<string, Promise<unknown>>()
  return (key, work) => {
    const result = Promise.resolve(last.get(key)).then(work)
    const done: Promise<unknown> = result
      .catch(() => {})
      .then(() => last.get(key) === done && last.delete(key))
    last.set(key, done)
    return result
  }
}
