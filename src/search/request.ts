import { checkOptions } from '../util/checkOptions.js'
import { toRelative } from '../util/paths.js'
import { LONGEST_QUERY, type SearchOptions } from './types.js'

export interface SearchRequest extends Required<SearchOptions> {
  readonly query: string
}

export function toSearchRequest(query: string, options: SearchOptions = {}): SearchRequest {
  checkOptions(options, {
    limit: [
      'a count up to 1000',
      (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= 1000,
    ],
    under: ['a path', (value) => typeof value === 'string'],
  })
  if (typeof query !== 'string') throw new TypeError('The query must be text.')
  if (query.length > LONGEST_QUERY)
    throw Object.assign(new Error(`A query may have ${LONGEST_QUERY} characters at most.`), { code: 'LIMIT' })
  return { query, limit: options.limit ?? 10, under: toRelative(options.under ?? '/') }
}
