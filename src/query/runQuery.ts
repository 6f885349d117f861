import type { Feed } from '../api/feed.js'
import { internalsOf } from '../api/openStore.js'
import type { Store } from '../api/store.js'
import { changesBetween } from '../store/changes.js'
import { isUiOnly } from '../store/fields.js'
import type { State } from '../store/state.js'
import { pause } from '../util/eventually.js'
import { remembered, seal } from '../util/values.js'
import { toQueryJson } from './check.js'
import { type LiveQuery, liveQueryOf, nodeAt, reuseResult } from './liveQuery.js'
import { tagOf, type FileQuery, type QueryData, type QueryResult, type ServerAnswer } from './types.js'

const MOST_OPEN = 100
const openQueries = /* @__PURE__ */ new WeakMap<Store, Set<object>>()

/** Takes one of a mirror's places for queries that ask its server. Throws if none is left. */
export function takePlace(store: Store, holder: object): void {
  const open = remembered(openQueries, store, () => new Set<object>())
  if (open.size >= MOST_OPEN && !open.has(holder))
    throw new Error(
      `A lazy mirror has at most ${MOST_OPEN} queries open at once. Combine them, with $in or groupBy.`,
    )
  open.add(holder)
}

export const leavePlace = (store: Store, holder: object): void => void openQueries.get(store)?.delete(holder)

/** A server's answer, and the mirror's state when it asked. */
export interface Asked {
  readonly answer: ServerAnswer
  readonly at: State
}

/** The answer with the mirror's own files. Undefined unless each is the version that the server meant. */
export function withFiles(answer: ServerAnswer, state: State): QueryResult | undefined {
  const files = answer.files.map(([path]) => nodeAt(state, path)!)
  return files.every((file, i) => file && !file.partial && tagOf(file) === answer.files[i]![1])
    ? { ...answer, files }
    : undefined
}

/** Whether a file that the query reads has changed. That it has been loaded, or has another `ui`, does not count. */
export const isOutdated = (live: LiveQuery, since: State, state: State): boolean =>
  changesBetween(since, state).some((change) => {
    const { before, after } = change
    const wasLoaded = before?.partial && after && !after.partial && tagOf(before) === tagOf(after)
    return !wasLoaded && !isUiOnly(change) && (live.reads(before) || live.reads(after))
  })

async function ask(link: NonNullable<Feed['link']>, json: string): Promise<ServerAnswer> {
  const response = await link.fetch('@query', {
    method: 'POST',
    body: json,
    headers: { 'content-type': 'application/json' },
  })
  if (!response.ok)
    throw new Error(`The server refused the query (${response.status}): ${await response.text()}`)
  const answer = (await response.json()) as ServerAnswer
  seal(answer)
  return answer
}

/** Loads what a result needs. Where the server had to find it, resolves to its answer, with which the store then agrees. */
export async function loadResult(store: Store, live: LiveQuery, holder: object): Promise<Asked | undefined> {
  const { link, complete } = internalsOf(store).feed
  await store.ready
  for (let tries = 0; ; tries++) {
    const at = store.getState()
    if (live.resultIn(at)) return undefined
    if (at.status === 'closed')
      throw new Error('The query needs files that are not loaded, and the store is closed.')
    if (tries > 20)
      throw new Error('The query has no answer, as the mirror does not catch up with its server.')
    const { paths, areUntested } = live.missingIn(at)
    if (link && areUntested) {
      takePlace(store, holder)
      const answer = await ask(link, live.json)
      await complete!(answer.files.map(([path]) => path))
      if (withFiles(answer, store.getState())) return { answer, at }
    } else await complete!(paths)
    // The answer and the changes come on two connections, and either may be ahead.
    if (store.getState().files === at.files || tries > 1) await pause(tries * 25)
  }
}

/**
 * Runs a query once the store is ready. A lazy mirror asks its server, and a lazy build loads the files that it needs.
 * @example const { files, total } = await runQuery(store, { where: { tags: 'tides' } })
 */
export async function runQuery<const Given extends FileQuery>(
  store: Store,
  query: Given & FileQuery,
): Promise<QueryResult<QueryData<Given>>> {
  const live = liveQueryOf(internalsOf(store).core.state, toQueryJson(query))
  const holder = {}
  try {
    for (;;) {
      const asked = await loadResult(store, live, holder)
      const result = asked ? withFiles(asked.answer, store.getState()) : live.resultIn(store.getState())
      if (result) return asked ? reuseResult(undefined, result) : result
    }
  } finally {
    leavePlace(store, holder)
  }
}
