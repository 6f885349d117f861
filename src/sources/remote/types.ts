/** One HTTP request, or one for each of its `params`, whose response becomes a record. */
export interface RemoteOptions {
  /** An http or https URL. It may contain `:name` for a param. */
  url: string
  /** Where its record goes. The plugin that takes this name parses the response. */
  path: string
  /** One request each. They fill `:name` and `:name?` in `url` and `path`. */
  params?: readonly Readonly<Record<string, string | number | boolean | undefined>>[]
  /**
   * The HTTP method.
   * @default 'GET', or 'POST' if there is a body
   */
  method?: string
  /** They never reach a record, a message or a browser. */
  headers?: Record<string, string>
  /** An object is sent as JSON. */
  body?: string | object
  /** How often a watching store repeats the request, in milliseconds. */
  everyMs?: number
  /**
   * Follows `Link: <…>; rel="next"` within the same origin, for up to 100 pages, and joins their JSON lists.
   * @default false
   */
  paginate?: boolean
}

/** A response's body, and the ETag with which to revalidate it. */
export interface CachedResponse {
  readonly bytes: Uint8Array
  readonly type: string
  readonly etag?: string | undefined
  /** The URL of the next page, if its `Link` header names one. */
  readonly next?: string | undefined
}

export interface ResponseCache {
  /** Undefined unless the response under this name was stored with the same key. */
  get(name: string, key: string): CachedResponse | undefined
  set(name: string, key: string, response: CachedResponse): unknown
}
