import { changingUrls, rewriteTags } from '../../formats/page/rewriteUrls.js'
import { wikiNameOf } from '../../links/resolve.js'
import { relativePath, splitUrl } from '../../links/url.js'
import type { Entry } from '../../store/types.js'
import { encodePath } from '../../util/paths.js'
import type { Links } from './index.js'

/** The URL to render for a link, or undefined to leave it. `urlOfFile` gives that of a file that is no page. */
export function renderedUrl(
  links: Links,
  url: string,
  page: Entry,
  urlOfFile?: (path: string) => string | undefined,
): string | undefined {
  const found = /^[#?]/.test(url) ? undefined : links.resolve(url, page)
  const { path, suffix, fragment } = splitUrl(url)
  const href = found && links.hrefOf(found)
  if (href) return href + suffix
  // A site has a home page even if no file stands for it.
  if (!found && path === '/' && links.addsBase) return links.base + suffix
  const name = wikiNameOf(url)
  // A wiki link is not a URL, so it is always rewritten.
  const plain = name && encodePath(found ? relativePath(page.path.dir, found.path) : name.replace(/^\/+/, ''))
  const fileUrl = (found && urlOfFile?.(found.path)) ?? plain
  return fileUrl && fileUrl + (fragment === undefined ? '' : `#${fragment}`)
}

/** Points each link to a page at that page's URL. */
export const withPageUrls = (links: Links, html: string, page: Entry): string =>
  rewriteTags(
    html,
    changingUrls((url) => renderedUrl(links, url, page)),
  )
