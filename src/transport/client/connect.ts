import { checkOptions, type Rule } from '../../store/checkOptions.js'
import { internalsOf, openStore } from '../../store/openStore.js'
import { derivedRules, type DerivedOptions } from '../../store/shape.js'
import type { Store } from '../../store/state.js'
import { readSnapshot } from '../wire.js'
import { followOver, type Link } from './link.js'
import { mirrorShape } from './mirror.js'
import { ServerFeed } from './serverFeed.js'
import { shareAcrossTabs } from './shareAcrossTabs.js'

export interface ConnectOptions extends DerivedOptions {
  /** What the store holds until the server answers: the result of `toSnapshot`. */
  snapshot?: string | object
  signal?: AbortSignal
}

const rules = {
  ...derivedRules,
  snapshot: ['the result of toSnapshot', (value) => typeof value === 'string' || typeof value === 'object'],
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
} satisfies Record<string, Rule>

/** Mirrors the store behind a `createHandler` at this URL, and catches up by itself after any break. */
export function connect(url: string | URL, options: ConnectOptions = {}): Store {
  checkOptions(options, rules)
  if (typeof url !== 'string' && !(url instanceof URL))
    throw new TypeError("connect needs the handler's URL.")
  const base = new URL(url, globalThis.location?.href)
  const urlOf = (route: string): string =>
    `${base.origin}${base.pathname.replace(/\/$/, '')}/${route}${base.search}`
  const ask: Link['fetch'] = (route, init) => fetch(urlOf(route), { cache: 'no-store', ...init })
  const isTab = globalThis.document && globalThis.BroadcastChannel
  const follow = isTab ? shareAcrossTabs(urlOf('events'), followOver(ask)) : followOver(ask)
  return connectOver({ urlOf, fetch: ask, follow }, options)
}

export function connectOver(link: Link, options: ConnectOptions): Store {
  const snapshot = options.snapshot ? readSnapshot(options.snapshot) : undefined
  const store = openStore(
    mirrorShape(options),
    (sink) => new ServerFeed(sink, link, snapshot),
    options.signal,
  )
  if (snapshot && globalThis.document) internalsOf(store).core.pinInitialState()
  return store
}
