import { pageOptionsOf } from '../../formats/page/index.js'
import type { LinkOptions } from '../../formats/page/types.js'
import { usualUrl } from '../../links/conventions.js'
import { PageIndex } from '../../links/pageIndex.js'
import { isFollowed, resolveLink, type Destination, type LinkSource } from '../../links/resolve.js'
import { decodeUrl, splitUrl, targetsOf, toHref } from '../../links/url.js'
import { recordToEntry } from '../../sources/extraSource.js'
import type { Entries } from '../../store/folders.js'
import type { Sink } from '../../store/sink.js'
import type { About } from '../../store/state.js'
import type { Entry, FileRecord, PageLink, Problem } from '../../store/types.js'
import { glob } from '../../util/glob.js'
import { parentOf, toNfc, toRelative, type FilePath } from '../../util/paths.js'
import { toMatcher, type Matcher } from '../../util/pattern.js'
import { ReverseIndex } from '../../util/reverseIndex.js'
import { isEqual, isSameList } from '../../util/values.js'
import type { Options } from '../options.js'
import { faultOfLink, type CheckLookups } from './check.js'
import { anchorsKey, fileKey, lookupsOf, type LookupDependencies } from './lookups.js'
import { PageUrls, type WithRelations } from './routes.js'

interface LinkDependencies extends LookupDependencies {
  readonly sink: Sink
  readonly route: Options['route']
  readonly conventions: Options['conventions']
  readonly hasWikiLinks: boolean
  readonly withRelations: WithRelations | undefined
}

const NO_CHANGES: Entries = new Map()

/**
 * Gives pages their URLs, records where their links lead, and warns of broken ones. Each page's lookups are
 * remembered, so a change rechecks only the pages whose lookups it affects.
 */
export class Links {
  readonly base: string
  /** What selectors need to know of the site. */
  readonly about: Pick<About, 'base' | 'conventions'>
  #routes: PageUrls | undefined
  #index: PageIndex
  #readers = new ReverseIndex<string, string>()
  /** The pages that looked up a path without a record, which has to be checked on the disk. */
  #probers = new ReverseIndex<string, string>()
  #stale = new Set<string>()
  #warnings = new Map<string, Problem[]>()
  #routeWarnings: Problem[] = []
  #ignoreMatchers = new WeakMap<object, Matcher>()

  constructor(private deps: LinkDependencies) {
    const { route, conventions, sink, hosting, withRelations } = deps
    this.base = hosting?.base ?? '/'
    this.about = { ...(this.base !== '/' && { base: this.base }), ...(conventions && { conventions }) }
    this.#routes = route ? new PageUrls(route, conventions, sink, withRelations) : undefined
    this.#index = new PageIndex(this.base, deps.hasWikiLinks)
  }

  /** The URLs of a `route` function have the base already. */
  get addsBase(): boolean {
    return this.deps.route === true
  }

  get warnings(): Problem[] {
    return [...this.#routeWarnings, ...[...this.#warnings.values()].flat()]
  }

  /** Something may have changed on the disk at or below these paths. */
  hint(paths: ReadonlySet<string>): void {
    const hinted = new Set([...paths].map(toNfc))
    // A new file may have made its folders, and a removed one may have taken them along.
    for (const path of hinted)
      for (let up = parentOf(path); up !== '/'; up = parentOf(up))
        for (const page of this.#probers.get(up)) this.#stale.add(page)
    for (const probed of hinted.size > 0 ? this.#probers.keys() : []) {
      let path = probed
      while (path !== '/' && !hinted.has(path)) path = parentOf(path)
      if (hinted.has(path)) for (const page of this.#probers.get(probed)) this.#stale.add(page)
    }
  }

  /** Adds `url` and `targets` to a batch, and the pages for which those change. Links wait for the end of the scan. */
  amend(changes: Map<string, Entry | undefined>, isReady: boolean): void {
    const { sink } = this.deps
    this.#routes?.amend(changes)
    for (const [path, entry] of changes) {
      const before = sink.recordAt(path)
      if (entry?.links || before?.links) this.#stale.add(path)
      const keys = this.#index.update(path, entry)
      if (before?.kind !== entry?.kind) keys.push(fileKey(path))
      if (before?.anchors !== entry?.anchors || before?.imports !== entry?.imports)
        keys.push(anchorsKey(path))
      for (const key of keys) for (const page of this.#readers.get(key)) this.#stale.add(page)
    }
    if (!isReady) return
    for (const path of this.#stale) this.#recheck(path, changes)
    this.#stale.clear()
    const shared = this.#index
      .sharedUrls()
      .filter(({ path }) => this.#sourceOf(this.#find(path, changes)!).followsRoot)
    if (!isEqual(shared, this.#routeWarnings)) this.#routeWarnings = shared
  }

  usualUrlOf = (page: Entry): string | undefined => usualUrl(page, this.deps.conventions)

  /** Where a link on a page leads now. */
  resolve(url: string, page: Entry): Destination | undefined {
    return resolveLink(url, this.#sourceOf(page), this.#lookups(NO_CHANGES))
  }

  /** The `href` of a page or a public file; undefined for any other, and for a page without a URL. */
  hrefOf({ path, rule }: Destination): string | undefined {
    if (rule === 'public') return toHref(path.replace(/[%?#]/g, encodeURIComponent), this.base)
    if (this.#routes?.failures.has(path)) throw this.#routes.failures.get(path)
    const url: string | undefined = this.deps.sink.recordAt(path)?.url
    return url && this.addsBase ? toHref(url, this.base) : url
  }

  #find = (path: string, changes: Entries): Entry | undefined =>
    changes.has(path) ? changes.get(path) : this.deps.sink.recordAt(path)

  #optionsOf({ path }: Entry): LinkOptions {
    const links = pageOptionsOf(this.deps.scope.pluginFor(path))?.links
    return typeof links === 'object' ? links : {}
  }

  #sourceOf = (page: Entry): LinkSource => ({
    path: page.path,
    url: page.url,
    followsRoot: this.#optionsOf(page).root ?? this.deps.route === true,
    relativeTo: this.#optionsOf(page).relativeTo,
  })

  #isIgnored({ url, path: target }: PageLink, options: LinkOptions): boolean {
    if (!options.ignore) return false
    if (!this.#ignoreMatchers.has(options)) this.#ignoreMatchers.set(options, toMatcher(options.ignore, glob))
    // A glob is matched below the first slash.
    const { path } = splitUrl(url)
    return [url, decodeUrl(path), toRelative(decodeUrl(path)), target ?? url].some(
      this.#ignoreMatchers.get(options)!,
    )
  }

  #lookups = (changes: Entries, reads?: Set<string>): CheckLookups =>
    lookupsOf(this.deps, this.#index, (path) => this.#find(path, changes), reads)

  #remember(page: string, reads: readonly string[]): void {
    const isPath = (read: string): boolean => read.startsWith('/')
    this.#probers.set(page, reads.filter(isPath))
    this.#readers.set(
      page,
      reads.filter((read) => !isPath(read)),
    )
  }

  #recheck(path: string, changes: Map<string, Entry | undefined>): void {
    const { sink } = this.deps
    const page = this.#find(path, changes)
    if (!page?.links) return void (this.#remember(path, []), this.#warnings.delete(path))

    const reads = new Set<string>()
    const [source, options, lookups] = [
      this.#sourceOf(page),
      this.#optionsOf(page),
      this.#lookups(changes, reads),
    ]
    const links: PageLink[] = page.links
    const warnings: Problem[] = []
    const targets = links.map((link) => {
      const url = asUrl(link, page.path)
      if (!isFollowed(url, source)) return null
      const found = resolveLink(url, source, lookups)
      const fault = faultOfLink(url, source, found, lookups)
      if (fault && !this.#isIgnored(link, options))
        warnings.push({
          path,
          code: 'LINK',
          message: `The ${link.type} "${link.url}" ${fault}.`,
          line: link.line,
        })
      return found && found.rule !== 'public' && !lookups.exclusionOf(found.path) ? found.path : null
    })
    this.#remember(path, [...reads])
    if (warnings.length === 0) this.#warnings.delete(path)
    else if (!isEqual(warnings, this.#warnings.get(path))) this.#warnings.set(path, warnings)

    const known = sink.recordAt(path)?.targets
    const isAsWritten = isSameList(targets, targetsOf({ links }))
    const wanted = isAsWritten ? undefined : isEqual(targets, known) ? known : Object.freeze(targets)
    if (wanted === page.targets) return
    const { targets: _old, ...entry } = changes.get(path) ?? recordToEntry(page as FileRecord)
    changes.set(path, wanted ? { ...entry, targets: wanted } : entry)
  }
}

/** A path in front matter is no URL: its `%` and `#` are a part of the name. */
function asUrl({ url, path }: PageLink, page: FilePath): string {
  return /[%#?]/.test(url) && path === toRelative(`${page.dir}/${url}`)
    ? url.replace(/[%#?]/g, encodeURIComponent)
    : url
}
