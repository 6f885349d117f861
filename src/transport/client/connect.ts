import { openStore } from '../../api/openStore.js'
import type { Store } from '../../api/store.js'
import { missingRecords } from '../../lazy/missing.js'
import { withRelations } from '../../selectors/relations.js'
import { aLazy, checkDerived, derivedRules, type DerivedOptions } from '../../store/shape.js'
import { checkOptions } from '../../util/checkOptions.js'
import type { Pattern } from '../../util/pattern.js'
import { readSnapshotBriefly } from '../wire.js'
import { httpLink } from './httpLink.js'
import { queryFor, type Link } from './link.js'
import { mirrorShape } from './mirror.js'
import { ServerFeed } from './serverFeed.js'

/** Options of `connect`. */
export interface ConnectOptions extends DerivedOptions {
  /** The store's state until the server responds: the result of `toSnapshot`. */
  snapshot?: string | object
  /**
   * Fetches an index first, and each file when it is needed. Files that match `keep` are loaded from the start.
   * @default false
   */
  lazy?: boolean | { keep?: Pattern }
  /** Closes the mirror when it aborts. */
  signal?: AbortSignal
}

function checkConnect(url: unknown, options: ConnectOptions): void {
  checkOptions(options, {
    ...derivedRules,
    snapshot: ['the result of toSnapshot', (value) => typeof value === 'string' || typeof value === 'object'],
    lazy: aLazy,
    signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  })
  checkDerived(options)
  if (typeof url !== 'string' && !(url instanceof URL))
    throw new TypeError("connect needs the handler's URL.")
}

/**
 * Mirrors the store behind a `createHandler` at this URL, and reconnects by itself.
 * @example const store = connect('/content', { lazy: true })
 */
export function connect(url: string | URL, options: ConnectOptions = {}): Store {
  // As with React and immer, a production bundle leaves out the checks of how it is called.
  if (process.env.NODE_ENV !== 'production') checkConnect(url, options)
  return connectOver(httpLink(url, queryFor(options)), options)
}

export function connectOver(link: Link, options: ConnectOptions): Store {
  const { lazy, relations, collections } = options
  const snapshot = options.snapshot ? readSnapshotBriefly(options.snapshot) : undefined
  const keep = typeof lazy === 'object' ? lazy.keep : undefined
  const findMissing =
    (relations ?? collections ?? keep) ? missingRecords({ relations, collections, keep }) : undefined
  return openStore(
    mirrorShape(withRelations(options)),
    (core) => {
      const feed = new ServerFeed(core, link, snapshot, lazy ? { findMissing } : undefined)
      if (snapshot && globalThis.document) core.pinInitialState()
      return feed
    },
    options.signal,
  )
}
