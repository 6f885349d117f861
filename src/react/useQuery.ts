import { useEffect, useMemo, useRef, useSyncExternalStore } from 'react'
import type { Store } from '../api/store.js'
import { toQueryJson } from '../query/check.js'
import { NO_RESULT, watcherOf, type QueryState, type QueryWatcher } from '../query/queryWatcher.js'
import type { FileQuery, QueryData } from '../query/types.js'
import { attempt } from '../util/eventually.js'
import { toError } from '../util/values.js'
import { useStore } from './provider.js'

function sourceOf(
  store: Store,
  query: string | Error,
): [QueryWatcher['subscribe'], () => QueryState, () => QueryState] {
  try {
    if (query instanceof Error) throw query
    const watcher = watcherOf(store, query)
    // A server's HTML has the answer, so on a server and in hydration it suspends until there is one.
    function readFirst(): QueryState {
      const first = watcher.read(store.getInitialState())
      if (first.pending && store.getState().status === 'ready' && store.getInitialState().status === 'ready')
        throw watcher.load()
      return first
    }
    return [watcher.subscribe, watcher.read, readFirst]
  } catch (thrown) {
    const failed = { ...NO_RESULT, pending: false, error: toError(thrown) }
    return [() => () => {}, () => failed, () => failed]
  }
}

/**
 * A query's result, kept current. The query may be a new object at each render. A malformed one gives an `error`.
 * While a new query is `pending`, the result is the last one's.
 * @example const { files, total, pending } = useQuery({ from: 'people/**', sortBy: 'name', limit: 50 })
 */
export function useQuery<const Given extends FileQuery>(
  query: Given & FileQuery,
): QueryState<QueryData<Given>> {
  const store = useStore()
  const json = attempt<string | Error>(() => toQueryJson(query), toError) as string | Error
  const [subscribe, read, readFirst] = useMemo(() => sourceOf(store, json), [store, String(json)])
  const state = useSyncExternalStore(subscribe, read, readFirst)
  const settled = useRef(state)
  useEffect(() => void (state.pending || (settled.current = state)), [state])
  return useMemo(
    () =>
      state.pending && state.total === 0 ? { ...settled.current, pending: true, error: undefined } : state,
    [state],
  )
}
