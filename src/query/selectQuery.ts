import type { State } from '../store/state.js'
import { toQueryJson } from './check.js'
import { liveQueryOf } from './liveQuery.js'
import type { FileQuery, QueryData, QueryResult } from './types.js'

/**
 * The files that match a query. After an edit, only the changed files are tested again. In a lazy store, it throws if
 * it would need files that are not loaded.
 * @example selectQuery(state, { from: 'people/**', where: { born: { $gte: 1980 } }, sortBy: 'name', limit: 50 })
 */
export function selectQuery<const Given extends FileQuery>(
  state: State,
  query: Given & FileQuery,
): QueryResult<QueryData<Given>> {
  const live = liveQueryOf(state, toQueryJson(query))
  const result = live.resultIn(state)
  if (result) return result
  throw new Error(
    `This query needs files that are not loaded, such as ${live.missingIn(state).paths[0]}. In a lazy store, use useQuery or runQuery.`,
  )
}
