/** Options of `store.search` and `useSearch`. */
export interface SearchOptions {
  /**
   * The most hits to give, up to 1,000.
   * @default 10
   */
  limit?: number
  /** Only files in this folder. */
  under?: string
}

/** A file that has all words of a query. */
export interface SearchHit {
  /** The file's path from the root. */
  readonly path: string
  /** With `route`: the page's URL. */
  readonly url?: string
  /** The file's title, first heading or name. */
  readonly title: string
  /** The id of the nearest heading above the excerpt. */
  readonly anchor?: string
  /** Plain text, never HTML. */
  readonly excerpt: string
  /** The start and the end of each word of the query within `excerpt`. */
  readonly matches: readonly (readonly [start: number, end: number])[]
}

export type Search = (query: string, options?: SearchOptions) => Promise<SearchHit[]>

export const LONGEST_QUERY = 500

export const NO_SEARCH = 'Searching needs the option "search".'

export const noSearch: Search = () => Promise.reject(new Error(NO_SEARCH))
