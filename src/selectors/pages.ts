import { weakMapMemoize } from 'reselect'
import { keysOfUrl, targetsOf, urlKey } from '../links/url.js'
import { pathIn, recordIn, type State } from '../store/state.js'
import type { PageLink } from '../store/types.js'
import { indexOver } from './createIndex.js'
import { EMPTY } from './patchSorted.js'
import type { AnyPath, ListedPage } from './types.js'

/** A page's link, with the path of the file that it leads to. */
export interface ResolvedLink extends PageLink {
  /** The path of the file that it leads to. Undefined for another site, and for a broken link. */
  readonly target: string | undefined
}

const byUrl = /* @__PURE__ */ indexOver(({ url }) => url && urlKey(url))

/**
 * With `route`: the page that has a URL. The base, a trailing slash or `.html`, a query, a hash and percent-encoding make no difference.
 * @example selectPage(state, '/guide/install')?.title
 */
export function selectPage(state: State, url: string): ListedPage | undefined {
  // Of two pages with one URL, the first in path order has it.
  return keysOfUrl(/^\/|^[a-z]+:/i.test(url) ? url : `/${url}`, state.about?.base)
    .flatMap((key) => [key, key.replace(/(?:\/index)?\.html$/, '') || '/'])
    .map((key) => byUrl(state, key)[0])
    .find(Boolean)
}

const linksOf = /* @__PURE__ */ weakMapMemoize(
  (links: readonly PageLink[], own: unknown): readonly ResolvedLink[] => {
    const targets = targetsOf({ links, targets: own })
    return Object.freeze(links.map((link, i) => Object.freeze({ ...link, target: targets[i] ?? undefined })))
  },
)

/** A page's `links`, each with the `target` path that it leads to. In a lazy store, the page must be loaded. */
export function selectLinks(state: State, path: AnyPath): readonly ResolvedLink[] {
  const page = recordIn(state, pathIn(state, path))
  return page?.links ? linksOf(page.links, page.targets) : EMPTY
}
