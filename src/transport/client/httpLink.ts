import { followOver, type Link } from './link.js'
import { shareAcrossTabs } from './shareAcrossTabs.js'

/** Connects to a handler at this URL. `query` says which records its streams should include. */
export function httpLink(url: string | URL, query: string): Link {
  const base = new URL(url, globalThis.location?.href)
  const urlOf = (route: string): string =>
    `${base.origin}${base.pathname.replace(/\/$/, '')}/${route}${route.includes('?') ? base.search.replace('?', '&') : base.search}`
  const fetchRoute: Link['fetch'] = (route, init) => fetch(urlOf(route), { cache: 'no-store', ...init })
  const isTab = globalThis.document && globalThis.BroadcastChannel
  const follow = followOver(fetchRoute, query)
  return {
    urlOf,
    fetch: fetchRoute,
    follow: isTab ? shareAcrossTabs(urlOf(`events${query}`), follow) : follow,
  }
}
