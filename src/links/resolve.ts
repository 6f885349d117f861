import type { FileRecord } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { isAboveRoot, nameOf, parentOf, toNfc, toRelative, type FilePath } from '../util/paths.js'
import { decodeUrl, isIndexPage, isLocal, relativePath, splitUrl, withoutPageExtension } from './url.js'

/** The lookups that the resolver needs. */
export interface Lookups {
  /** The file or folder at a path, as the disk spells it. It need not have a record. */
  entryAt(path: string): { readonly path: string; readonly kind: FileRecord['kind'] } | undefined
  /** The page whose path is this one with an extension. */
  pageNamed(stem: string): string | undefined
  indexOf(folder: string): string | undefined
  /** The page that has this URL. */
  pageAt(url: string): string | undefined
  /** The files with this name in any folder and letter case, a page's without its extension. */
  filesNamed(name: string): Iterable<string>
  /** The page that lists this name among its `aliases`. */
  pageAliased(name: string): string | undefined
  /** Whether the app's `public` folder has this file. */
  isPublic(path: string): boolean
}

/** Where a site is served, and what the app serves beside it. */
export interface Hosting {
  /** It starts and ends with a slash. */
  readonly base: string
  isPublic(path: string): boolean
  /** Whether a page that cannot be read is one that the site leaves out anyway. */
  isHidden?(path: FilePath, text: () => string): Promise<boolean>
}

/** The page that a link is on. */
export interface LinkSource {
  readonly path: FilePath
  readonly url?: string | undefined
  /** Whether its links that start with `/` are followed. */
  readonly followsRoot: boolean
  readonly relativeTo?: 'file' | 'url' | undefined
}

export interface Destination {
  /** From the root; with the rule `public`, from that folder. */
  readonly path: string
  /** How it was found. A `folder` has no index page. */
  readonly rule: 'file' | 'name' | 'index' | 'url' | 'wiki' | 'public' | 'folder'
}

/** The first two rules: the file as written, else a page of that name, or the folder's index page. */
function findByPath(written: string, isFolder: boolean, lookups: Lookups): Destination | undefined {
  if (isAboveRoot(written)) return undefined
  const entry = lookups.entryAt(written)
  if (entry?.kind === 'file') return { path: entry.path, rule: 'file' }
  const [named, index] = [
    lookups.pageNamed(withoutPageExtension(written)),
    entry && lookups.indexOf(entry.path),
  ]
  if (index && (isFolder || !named)) return { path: index, rule: 'index' }
  return named ? { path: named, rule: 'name' } : entry && { path: entry.path, rule: 'folder' }
}

function findFile(path: string, lookups: Lookups): Destination | undefined {
  const found = findByPath(path, false, lookups)
  return found?.rule === 'file' ? found : undefined
}

/** A host may serve a page with or without a slash at its end, and authors write their links for either. */
function findByUrl(
  path: string,
  own: string | undefined,
  lookups: Lookups,
  eitherWay = true,
): Destination | undefined {
  const [, origin = '', from] = /^([a-z]+:\/\/[^/]*)?(\/[^?#]*)/i.exec(own ?? '') ?? []
  const bases = !from ? [] : from.endsWith('/') ? [from, from.slice(0, -1)] : [from, `${from}/`]
  const urls = path.startsWith('/')
    ? [path]
    : bases.slice(0, eitherWay ? 2 : 1).map((base) => origin + toRelative(base.replace(/[^/]*$/, '') + path))
  const found = urls.map(lookups.pageAt).find(Boolean)
  return found ? { path: found, rule: 'url' } : undefined
}

export const wikiUrlOf = (name: string): string => `[[${name.replace(/[%?]/g, encodeURIComponent)}]]`

/** The name in a wiki link, whose URL is `[[Name]]#anchor`. */
export const wikiNameOf = (url: string): string | undefined =>
  /^\[\[(.+)\]\](?:#|$)/.exec(url)?.[1]!.replace(/%(?:25|3F)/g, decodeUrl)

/** Equal for the spellings of a name that a wiki link may use. */
export const wikiKey = (name: string): string => toNfc(withoutPageExtension(name)).toLowerCase()

/** The nearest file whose path ends in the name. */
function findByName(name: string, from: string, lookups: Lookups): Destination | undefined {
  const ending = wikiKey(toRelative(/^\.\.?\//.test(name) ? `${from}/${name}` : name))
  const isFullPath = /^\.{0,2}\//.test(name)
  const stepsTo = (path: string): number =>
    relativePath(from, parentOf(path)).split('/').filter(Boolean).length
  const [nearest] = [...lookups.filesNamed(nameOf(ending))]
    .filter((path) => (isFullPath ? wikiKey(path) === ending : wikiKey(path).endsWith(ending)))
    .sort((a, b) => stepsTo(a) - stepsTo(b) || naturalOrder(a, b))
  // A file without a record is found only beside the page, or from the root.
  const path =
    nearest ??
    lookups.pageAliased(name) ??
    [`${from}/${name}`, name]
      .map((one) => findByPath(toRelative(one), false, lookups))
      .find((one) => one && one.rule !== 'folder')?.path
  return path ? { path, rule: 'wiki' } : undefined
}

/** Whether a link is one that `resolveLink` can find, or fail to. */
export const isFollowed = (url: string, page: LinkSource): boolean =>
  isLocal(url) && (url[0] !== '/' || page.followsRoot)

/** Resolves a link. Warnings, rendering, backlinks and published files all use this. */
export function resolveLink(url: string, page: LinkSource, lookups: Lookups): Destination | undefined {
  if (!isFollowed(url, page)) return undefined
  const name = wikiNameOf(url)
  if (name) return findByName(name, page.path.dir, lookups)
  const { path } = splitUrl(url)
  if (path === '') return { path: page.path.relative, rule: 'file' }
  const isFolder = /(?:^|\/)\.{0,2}$/.test(path)
  if (path.startsWith('/')) {
    const file = toRelative(decodeUrl(path))
    const found =
      findByUrl(path, page.url, lookups) ??
      (lookups.isPublic(file) ? { path: file, rule: 'public' } : findByPath(file, isFolder, lookups)) ??
      // As in VitePress, the content may have a public folder of its own.
      findFile(`/public${file}`, lookups)
    return found?.rule === 'folder' ? undefined : found
  }
  const byPath = findByPath(toRelative(`${page.path.dir}/${decodeUrl(path)}`), isFolder, lookups)
  const isFound = byPath && byPath.rule !== 'folder'
  if (isFound && page.relativeTo !== 'url') return byPath
  const { dir, name: own } = page.path
  // To a browser, a page whose URL ends in a slash is a folder of its own.
  const isOneDeeper = page.url?.endsWith('/') && !isIndexPage(page.path)
  const asInBrowser = isOneDeeper
    ? findFile(toRelative(`${dir}/${own}/${decodeUrl(path)}`), lookups)
    : undefined
  const byUrl = findByUrl(path, page.url, lookups, !isFound)
  return byUrl ?? asInBrowser ?? byPath
}
