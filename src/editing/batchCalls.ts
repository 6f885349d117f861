import type { FileError } from '../store/types.js'
import type { Untyped } from '../util/untyped.js'
import { isPlain } from '../util/values.js'
import { CHANGES, type Call } from './calls.js'
import { applyRecipe } from './recipe.js'
import type { Recipe } from './types.js'

/** A request may have 16 MiB. */
const MOST_AT_ONCE = 250

interface Waiting {
  readonly call: Call
  resolve(result: unknown): void
  reject(thrown: unknown): void
}

type Outcome = { result?: Untyped; code?: string; message?: string }

const isEdit = ({ call }: Waiting): boolean => call.type === 'edit'
const isPlainChange = ({ call }: Waiting): boolean =>
  call.type !== 'edit' && CHANGES.includes(call.type) && !isPlain((call as Untyped).content)

/**
 * For one transaction of a mirror: sends the changes that are asked for in the same tick together, and keeps their
 * order. Edits of different files take two requests in all, where each would take two.
 */
export function batchCalls(send: (call: Call) => Promise<Untyped>): (call: Call) => Promise<Untyped> {
  let waiting: Waiting[] = []
  let queue: Promise<unknown> = Promise.resolve()

  const alone = ({ call, resolve, reject }: Waiting): Promise<void> => send(call).then(resolve, reject)
  const sendMany = ({ path, transaction }: Call, content: object[]): Promise<Outcome[]> =>
    send({ type: 'many', path, transaction, content })
  const toFailure = ({ code, message }: Outcome, { path }: Call): Error =>
    Object.assign(new Error(message), { code, path })

  async function sendChanges(group: Waiting[]): Promise<void> {
    const outcomes = await sendMany(
      group[0]!.call,
      group.map(({ call }) => call),
    )
    group.forEach(({ call, resolve, reject }, i) =>
      outcomes[i]!.code ? reject(toFailure(outcomes[i]!, call)) : resolve(outcomes[i]!.result),
    )
  }

  async function sendEdits(group: Waiting[]): Promise<void> {
    const drafts = await sendMany(
      group[0]!.call,
      group.map(({ call }) => ({ type: 'draft', path: call.path, replaces: call.replaces })),
    )
    const edits: Waiting[] = []
    for (const [i, one] of group.entries()) {
      const { path, recipe, transaction } = one.call as Call & { recipe: Recipe }
      try {
        if (drafts[i]!.code) throw toFailure(drafts[i]!, one.call)
        const { version: replaces, file } = drafts[i]!.result
        const { warnings, ...edited } = await applyRecipe(file, recipe, path)
        edits.push({
          call: { type: 'edit', path, replaces, transaction, ...edited } as unknown as Call,
          resolve: (result) =>
            one.resolve(warnings.length > 0 ? { ...(result as object), warnings } : result),
          reject: (thrown) =>
            (thrown as FileError).code === 'CONFLICT' && !one.call.replaces
              ? void alone(one)
              : one.reject(thrown),
        })
      } catch (thrown) {
        one.reject(thrown)
      }
    }
    if (edits.length > 0) await sendChanges(edits)
  }

  async function flush(all: Waiting[]): Promise<void> {
    const areEdits = all.every(isEdit) && new Set(all.map(({ call }) => call.path)).size === all.length
    const sendGroup = all.length > 1 && (areEdits ? sendEdits : all.every(isPlainChange) && sendChanges)
    if (!sendGroup) for (const one of all) await alone(one)
    for (let at = 0; sendGroup && at < all.length; at += MOST_AT_ONCE) {
      const group = all.slice(at, at + MOST_AT_ONCE)
      await sendGroup(group).catch(async (thrown: unknown) => {
        for (const one of group)
          await ((thrown as FileError).code === 'EFBIG' ? alone(one) : one.reject(thrown))
      })
    }
  }

  return (call) =>
    new Promise((resolve, reject) => {
      if (waiting.push({ call, resolve, reject }) > 1) return
      queueMicrotask(() => {
        const all = waiting
        waiting = []
        queue = queue.then(() => flush(all))
      })
    })
}
