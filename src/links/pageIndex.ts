import type { Entry, Problem } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { childOf, toNfc } from '../util/paths.js'
import { ReverseIndex } from '../util/reverseIndex.js'
import { isSameList, valueAt } from '../util/values.js'
import { wikiKey, type Lookups } from './resolve.js'
import { decodeUrl, isIndexPage, keysOfUrl, PAGE_EXTENSIONS, urlKey, withoutBase } from './url.js'

/** The ways in which a link can name a page. */
export const pageKey = {
  stem: (stem: string): string => `stem ${toNfc(stem)}`,
  index: (folder: string): string => `index ${toNfc(folder)}`,
  name: (name: string): string => `name ${wikiKey(name)}`,
  alias: (name: string): string => `alias ${wikiKey(name)}`,
  url: (key: string): string => `url ${key}`,
  /** The first segment of a URL. */
  section: (url: string, base: string): string =>
    `section ${withoutBase(urlKey(url), decodeUrl(base)).split('/')[1]}`,
}

/** Finds pages by their names and their URLs. */
export class PageIndex {
  #pages = new ReverseIndex<string, string>()
  /** The keys of the URLs that several pages have. */
  #shared = new Set<string>()

  constructor(
    private base: string,
    private hasWikiLinks: boolean,
  ) {}

  all = (key: string): ReadonlySet<string> => this.#pages.get(key)

  /** Of several pages, the first in path order. */
  find(key: string): string | undefined {
    const pages = this.#pages.get(key)
    return pages.size > 1 ? [...pages].sort(naturalOrder)[0] : pages.values().next().value
  }

  has = (key: string): boolean => this.#pages.has(key)

  /** Returns the keys whose lookup result may have changed. */
  update(relative: string, entry: Entry | undefined): string[] {
    const [old, fresh] = [this.#pages.keysOf(relative), this.#keysOf(entry)]
    if (isSameList(old, fresh)) return []
    const sections = [...old, ...fresh]
      .filter((key) => key.startsWith('section '))
      .map((key) => [key, this.has(key)] as const)
    this.#pages.set(relative, fresh)
    for (const key of [...old, ...fresh].filter((one) => one.startsWith('url ')))
      if (this.#pages.get(key).size > 1) this.#shared.add(key)
      else this.#shared.delete(key)
    return [...old, ...fresh].filter(
      (key) => !sections.some(([section, had]) => section === key && had === this.has(key)),
    )
  }

  /** One warning for each page that its URL does not lead to. */
  sharedUrls(): Problem[] {
    return [...this.#shared].flatMap((key) => {
      const [first, ...others] = [...this.#pages.get(key)].sort(naturalOrder)
      const message = `${first} has the URL ${key.slice('url '.length)} too, and that URL leads to it. Rename one of the two.`
      return others.map((path) => ({ path, code: 'ROUTE', message }))
    })
  }

  #keysOf(entry: Entry | undefined): string[] {
    if (!entry) return []
    const { path, url, type, error } = entry
    const names = this.hasWikiLinks && entry.kind === 'file' ? [pageKey.name(path.base)] : []
    // A link to a broken page is right, and the page has its own error.
    if (type !== 'page' && !(error && PAGE_EXTENSIONS.includes(path.ext.toLowerCase()))) return names
    return [
      ...names,
      ...(this.hasWikiLinks ? [valueAt(entry.data, ['aliases'])].flat() : []).flatMap((one) =>
        typeof one === 'string' ? pageKey.alias(one) : [],
      ),
      pageKey.stem(childOf(path.dir, path.name)),
      ...(isIndexPage(path) ? [pageKey.index(path.dir)] : []),
      ...(url ? [pageKey.url(urlKey(url)), pageKey.section(url, this.base)] : []),
    ]
  }
}

/** The resolver's lookups that an index serves. `onRead` gets the key of each. */
export function pageLookups(
  index: PageIndex,
  base: string,
  onRead?: (key: string) => void,
): Pick<Lookups, 'pageNamed' | 'indexOf' | 'pageAt' | 'pageAliased' | 'filesNamed'> {
  const find = (key: string): string | undefined => (onRead?.(key), index.find(key))
  return {
    pageNamed: (stem) => find(pageKey.stem(stem)),
    indexOf: (folder) => find(pageKey.index(folder)),
    pageAt: (url) =>
      keysOfUrl(url, base)
        .map((key) => find(pageKey.url(key)))
        .find(Boolean),
    pageAliased: (name) => find(pageKey.alias(name)),
    filesNamed: (name) => (onRead?.(pageKey.name(name)), index.all(pageKey.name(name))),
  }
}
