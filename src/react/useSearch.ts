import { useEffect, useState } from 'react'
import type { SearchHit, SearchOptions } from '../search/types.js'
import { changesBetween } from '../store/changes.js'
import { isFileChange } from '../store/fields.js'
import { toError } from '../util/values.js'
import { useStore } from './provider.js'

/** What `useSearch` gives. */
export interface SearchResult {
  /** While `pending`, the previous query's hits. */
  readonly hits: readonly SearchHit[]
  /** Whether the current query is still running. */
  readonly pending: boolean
  /** Why the last search failed. */
  readonly error: Error | undefined
}

const NOTHING: SearchResult = { hits: [], pending: false, error: undefined }

/**
 * Searches as the query changes, and again when files change. An empty query loads nothing. It needs the option `search`.
 * @example const { hits, pending } = useSearch(query, { limit: 5 })
 */
export function useSearch(query: string, { limit, under }: SearchOptions = {}): SearchResult {
  const store = useStore()
  const key = query.trim() && JSON.stringify([query, limit, under])
  const [latest, setLatest] = useState({ ...NOTHING, key: '' })
  useEffect(() => {
    if (!key) return setLatest((old) => (old.key ? { ...NOTHING, key } : old))
    let searches = 0
    function search(): void {
      const own = ++searches
      const show = (result: Partial<SearchResult>): unknown =>
        own === searches && setLatest({ ...NOTHING, ...result, key })
      store.search(query, { limit, under }).then(
        (hits) => show({ hits }),
        (thrown: unknown) => show({ error: toError(thrown) }),
      )
    }
    search()
    const unsubscribe = store.subscribe(
      (state, previous) => changesBetween(previous, state).some(isFileChange) && search(),
    )
    return () => void (searches++, unsubscribe())
  }, [store, key, query, limit, under])
  if (!key) return NOTHING
  const pending = latest.key !== key
  return { hits: latest.hits, pending, error: pending ? undefined : latest.error }
}
