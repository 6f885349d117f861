import { describePath, nameOf, parentOf } from '../util/paths.js'
import {
  resolveLink,
  wikiNameOf,
  wikiUrlOf,
  type Destination,
  type LinkSource,
  type Lookups,
} from './resolve.js'
import {
  decodeUrl,
  isIndexPage,
  relativePath,
  splitUrl,
  urlKey,
  withoutBase,
  withoutPageExtension,
} from './url.js'

/** A link as it is written, where it led, and where it must lead from now on. */
export interface Retarget {
  readonly url: string
  readonly rule: Destination['rule']
  readonly target: string
  /** With `route`, if the target is a page. */
  readonly targetUrl: string | undefined
  /** The site's base, which starts and ends with a slash. */
  readonly base: string
}

const extensionOf = (path: string): string => path.slice(withoutPageExtension(path).length)

const percentEncode = (char: string): string =>
  char < '\x80' ? `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}` : encodeURI(char)

/**
 * The path from a folder to a file, in the style of an old one: relative or from the root, and with or without `./`.
 */
export function pathLike(old: string, folder: string, path: string): string {
  if (old.startsWith('/')) return path
  const way = relativePath(folder, path)
  if (way === '' || /^\.\.(?:\/|$)/.test(way)) return way || '.'
  return /^\.\.?(?:\/|$)/.test(old) || /^[^/]*:/.test(way) ? `./${way}` : way
}

/** Segments that the old path has keep their spelling. Others are encoded like the old ones, or where they must be. */
function encodeLike(old: string, path: string): string {
  const spellings = new Map(old.split('/').map((name) => [decodeUrl(name), name]))
  const unsafe = new RegExp(
    `[%?#"'<>()\\\\\`|&,{}${old.includes(' ') ? '' : '\\s'}${/%[89a-f]/i.test(old) ? '\\u{80}-\\u{10ffff}' : ''}]`,
    'gu',
  )
  return path
    .split('/')
    .map((name) => spellings.get(name) ?? name.replace(unsafe, percentEncode))
    .join('/')
}

/** The shortest names first, though none shorter than the old one. */
function wikiNames(old: string, target: string, page: LinkSource): string[] {
  const path = extensionOf(old) ? target : withoutPageExtension(target)
  if (/^\.{0,2}\//.test(old)) return [pathLike(old, page.path.dir, path)]
  const names = path.split('/')
  const shortest = Math.min(old.split('/').length, names.length - 1)
  return names.map((_name, i) => names.slice(-1 - i).join('/')).slice(shortest - 1)
}

/** Authors write a relative URL for a host that serves their page with a slash at its end, or for one that does not. */
function urlPaths(old: string, { targetUrl, base }: Retarget, page: LinkSource): string[] {
  const pathOf = (url: string): string => urlKey(url.replace(/^[a-z]+:\/\/[^/]*/i, ''))
  if (!targetUrl) return []
  const target = pathOf(targetUrl)
  if (old.startsWith('/')) {
    const bare = withoutBase(target, base)
    return [`${old}/`.startsWith(base) ? urlKey(base + bare.slice(1)) : bare, target]
  }
  if (!page.url) return []
  const own = pathOf(page.url)
  return [own, parentOf(own)].map((folder) => pathLike(old, folder, target))
}

function filePaths(old: string, { rule, target }: Retarget, page: LinkSource): string[] {
  const stem = withoutPageExtension(target)
  const namesIndex = isIndexPage({ name: nameOf(withoutPageExtension(old.replace(/\/$/, ''))) })
  const isIndex = stem !== target && isIndexPage(describePath('', target))
  const hasExtension = extensionOf(old) !== ''
  const paths = [
    ...(isIndex && rule !== 'file' && !namesIndex && !hasExtension ? [parentOf(target)] : []),
    ...(rule === 'file' || rule === 'folder' || stem === target ? [] : [stem + extensionOf(old)]),
    target,
  ]
  return paths.map((path) => pathLike(old, page.path.dir, path))
}

/** A link in the style of the old one that leads to the target. Undefined if there is none. */
export function writeLink(link: Retarget, page: LinkSource, lookups: Lookups): string | undefined {
  const { url, rule, target } = link
  const name = wikiNameOf(url)
  const { path, suffix } = splitUrl(url)
  const old = decodeUrl(path)
  const withSlash = (one: string): string =>
    old.endsWith('/') &&
    old !== '/' &&
    !one.endsWith('/') &&
    (rule === 'folder' || nameOf(one) !== nameOf(target))
      ? `${one}/`
      : one
  const candidates = name
    ? wikiNames(name, target, page)
        .filter((one) => !/[[\]|#]/.test(one))
        .map(wikiUrlOf)
    : [...(rule === 'url' ? urlPaths(old, link, page) : []), ...filePaths(old, link, page)].map((one) =>
        encodeLike(path, withSlash(one)),
      )
  return candidates.map((one) => one + suffix).find((one) => resolveLink(one, page, lookups)?.path === target)
}
