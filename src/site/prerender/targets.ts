import { decodeUrl, urlKey, withoutBase } from '../../links/url.js'
import { selectFiles } from '../../selectors/select.js'
import type { State } from '../../store/state.js'
import type { FileRecord } from '../../store/types.js'
import { encodePath } from '../../util/paths.js'

export const NOT_FOUND = '404.html'

/** One file to write. */
export interface Target {
  /** Without the base. */
  readonly url: string
  readonly page?: FileRecord | undefined
}

const nameOf = ({ url, page }: Target): string => page?.path.relative ?? url

function fileOf(target: Target): string {
  const names = urlKey(target.url).split('/').filter(Boolean)
  if (!target.url.startsWith('/') || names.some((name) => /^\.\.?$|[\\\0]/.test(name)))
    throw new Error(
      `Cannot pre-render ${nameOf(target)}: the URL "${target.url}" is no path from the site's root.`,
    )
  if (names.join() === '404') return NOT_FOUND
  return [...names, ...(names.at(-1)?.endsWith('.html') ? [] : ['index.html'])].join('/')
}

/**
 * By file: each page, the app's own URLs, the home page and the 404 page. `ownBase` is the base that pages' URLs
 * may have, as those of a `route` function do.
 */
export function targetsOf(state: State, own: Iterable<string>, ownBase: string): Map<string, Target> {
  const targets = new Map<string, Target>()
  for (const page of selectFiles(state, 'page')) {
    if (!page.url || /^(?:[a-z]+:)?\/\//i.test(page.url)) continue
    const prefix = [ownBase, decodeUrl(ownBase)].find((one) => `${page.url}/`.startsWith(one))
    const target = { url: withoutBase(page.url, prefix ?? '/'), page }
    const file = fileOf(target)
    const other = targets.get(file)
    if (other)
      throw new Error(
        `Cannot pre-render ${nameOf(target)}: ${nameOf(other)} is ${file} too. Rename one of the two.`,
      )
    targets.set(file, target)
  }
  for (const url of [...own, '/', '/404'])
    if (!targets.has(fileOf({ url }))) targets.set(fileOf({ url }), { url })
  return targets
}

/** The addresses that a sitemap lists, as a static host has them. `site` is the origin with the base. */
export const addressesOf = (targets: ReadonlyMap<string, Target>, site: string): string[] =>
  [...targets]
    .filter(([file, { page }]) => file !== NOT_FOUND && page?.data?.unlisted !== true)
    .map(([file]) => site + encodePath(file.replace(/(?<=^|\/)index\.html$/, '')))
    .sort()
