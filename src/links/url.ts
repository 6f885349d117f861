import type { FileRecord, PageLink } from '../store/types.js'
import { childOf, toNfc, type FilePath } from '../util/paths.js'

/** The extensions that a link may give a page, whichever of them its file has. */
export const PAGE_EXTENSIONS = ['.md', '.markdown', '.mdown', '.mdx', '.html', '.htm']

export function decodeUrl(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** A URL's path, what follows that, and its fragment alone. Nothing is decoded. */
export function splitUrl(url: string): { path: string; suffix: string; fragment: string | undefined } {
  const [, path = '', suffix = '', fragment] = /^([^?#]*)([^#]*(?:#(.*))?)$/s.exec(url)!
  return { path, suffix, fragment }
}

/** Equal for all spellings of one page's URL. */
export const urlKey = (url: string): string => toNfc(decodeUrl(splitUrl(url).path)).replace(/(?<=.)\/+$/, '')

/** A key without the base, which starts and ends with a slash. */
export const withoutBase = (key: string, base: string): string =>
  `${key}/`.startsWith(base) ? key.slice(base.length - 1) || '/' : key

/** The keys that a URL may match, since either it or the page's own URL may include the base. */
export function keysOfUrl(url: string, base = '/'): string[] {
  const [key, prefix] = [urlKey(url), decodeUrl(base)]
  return base === '/' || key[0] !== '/'
    ? [key]
    : [key, withoutBase(key, prefix), urlKey(prefix + key.slice(1))]
}

/** Whether a page is its folder's index page. */
export const isIndexPage = ({ name }: Pick<FilePath, 'name'>): boolean => /^(?:_?index|readme)$/i.test(name)

/** A page's URL with `route: true`. Only what would end or change a URL's path is encoded. */
export const defaultUrl = (path: FilePath): string =>
  (isIndexPage(path) ? path.dir : childOf(path.dir, path.name)).replace(/[%?#\\]/g, encodeURIComponent)

/** A path from the site's root as an `href`. Escapes that it has stay. */
export const toHref = (url: string, base: string): string =>
  base + url.slice(1).replace(/[^\x21-\x7e]+/g, (text) => encodeURI(text.replace(/\p{Cs}/gu, '\ufffd')))

/** Whether a URL can lead to a file of the folder: it has no scheme, no host and no template's braces. */
export const isLocal = (url: string): boolean =>
  url !== '' && !/^(?:[a-z][a-z\d+.-]*:|\/\/|\\|\/\\)|\{[{%]|%7B%(?:7B|25)/i.test(url)

export function withoutPageExtension(path: string): string {
  const ext = /\.\w+$/.exec(path)?.[0] ?? ''
  return PAGE_EXTENSIONS.includes(ext.toLowerCase()) ? path.slice(0, -ext.length) : path
}

/** The path that each of a page's links leads to, or null. */
export const targetsOf = (
  page: Pick<FileRecord, 'links' | 'targets'> | undefined,
): readonly (string | null)[] =>
  page?.targets ?? ((page?.links ?? []) as PageLink[]).map(({ path }) => path ?? null)

/** The relative path from a folder to a path, as in `../b/c.md`. It is empty for the folder itself. */
export function relativePath(folder: string, path: string): string {
  const [from, to] = [folder, path].map((one) => one.split('/').filter(Boolean)) as [string[], string[]]
  let shared = 0
  while (shared < from.length && from[shared] === to[shared]) shared++
  return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/')
}
