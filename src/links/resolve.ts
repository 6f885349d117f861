import { isAboveRoot, toRelative } from '../store/paths.js'
import type { FilePath, FileRecord } from '../store/types.js'
import { decodeUrl, isLocal, splitUrl, withoutPageExtension } from './url.js'

/** What the resolver may ask of a folder. */
export interface Lookups {
  /** The file or folder at a path, as the disk spells it. It need not have a record. */
  entryAt(path: string): { readonly path: string; readonly kind: FileRecord['kind'] } | undefined
  /** The page whose path is this one with an extension. */
  pageNamed(stem: string): string | undefined
  indexOf(folder: string): string | undefined
  /** The page that has this URL. */
  pageAt(url: string): string | undefined
  /** Whether the app's `public` folder has this file. */
  isPublic(path: string): boolean
}

/** The page that a link is on. */
export interface LinkSource {
  readonly path: FilePath
  readonly url?: string | undefined
  /** Whether its links that start with `/` are followed. */
  readonly followsRoot: boolean
}

export interface Destination {
  /** From the root; with the rule `public`, from that folder. */
  readonly path: string
  /** How it was found. A `folder` has no index page. */
  readonly rule: 'file' | 'name' | 'index' | 'url' | 'public' | 'folder'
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

/** A host may serve a page with or without a slash at its end, and authors write their links for either. */
function findByUrl(path: string, own: string | undefined, lookups: Lookups): Destination | undefined {
  const [, origin = '', from] = /^([a-z]+:\/\/[^/]*)?(\/[^?#]*)/i.exec(own ?? '') ?? []
  const bases = !from ? [] : from.endsWith('/') ? [from, from.slice(0, -1)] : [from, `${from}/`]
  const urls = path.startsWith('/')
    ? [path]
    : bases.map((base) => origin + toRelative(base.replace(/[^/]*$/, '') + path))
  const found = urls.map(lookups.pageAt).find(Boolean)
  return found ? { path: found, rule: 'url' } : undefined
}

/** Whether a link is one that `resolveLink` can find, or fail to. */
export const isFollowed = (url: string, page: LinkSource): boolean =>
  isLocal(url) && (url[0] !== '/' || page.followsRoot)

/** Where a link leads. Warnings, rendering, backlinks and published files all go by this. */
export function resolveLink(url: string, page: LinkSource, lookups: Lookups): Destination | undefined {
  if (!isFollowed(url, page)) return undefined
  const { path } = splitUrl(url)
  if (path === '') return { path: page.path.relative, rule: 'file' }
  const isFolder = /(?:^|\/)\.{0,2}$/.test(path)
  if (path.startsWith('/')) {
    const file = toRelative(decodeUrl(path))
    const found =
      findByUrl(path, page.url, lookups) ??
      (lookups.isPublic(file) ? { path: file, rule: 'public' } : findByPath(file, isFolder, lookups))
    return found?.rule === 'folder' ? undefined : found
  }
  const byPath = findByPath(toRelative(`${page.path.dir}/${decodeUrl(path)}`), isFolder, lookups)
  return byPath && byPath.rule !== 'folder' ? byPath : (findByUrl(path, page.url, lookups) ?? byPath)
}
