import { resolveLink, wikiNameOf } from '../../links/resolve.js'
import { decodeUrl, isLocal, splitUrl } from '../../links/url.js'
import { pathLike, writeLink } from '../../links/write.js'
import { isAboveRoot, isAtOrBelow, parentOf, toNfc, toRelative } from '../../util/paths.js'
import type { WriteContext } from '../context.js'
import { SiteMap, type KindAt } from './siteMap.js'

export const withoutExtension = (path: string): string => path.replace(/(?<=[^/])\.[^./]*$/, '')

/** Starts with `./` or `../`, and goes on to a name. */
export const isExplicitlyRelative = (text: string): boolean => /^(?:\.\.?\/)+[^./\n][^\n]*$/.test(text)

/** A folder before and after one move, and what that does to each way of naming a file. */
export class Move {
  readonly before: SiteMap
  readonly after: SiteMap

  constructor(
    context: WriteContext,
    readonly from: string,
    readonly to: string,
    kindAt: KindAt,
  ) {
    this.before = new SiteMap(context, kindAt)
    this.after = new SiteMap(context, (path) => {
      if (isAtOrBelow(path, to)) return kindAt(from + path.slice(to.length))
      if (isAtOrBelow(to, path)) return 'directory'
      return isAtOrBelow(path, from) ? undefined : kindAt(path)
    })
  }

  placeOf = (path: string): string =>
    isAtOrBelow(toNfc(path), toNfc(this.from)) ? this.to + toNfc(path).slice(toNfc(this.from).length) : path

  /** A link of the page that is now at `page`, as it must be after the move. Undefined if it cannot be written. */
  link(url: string, page: string): string | undefined {
    const { before, after } = this
    const found = resolveLink(url, before.sourceOf(page), before.lookups)
    const { path, suffix } = splitUrl(url)
    if (!found && isLocal(url) && path.startsWith('..')) {
      const outside = toRelative(`${parentOf(page)}/${path}`)
      if (isAboveRoot(decodeUrl(outside)) && this.placeOf(page) !== page)
        return (
          pathLike(path, parentOf(this.placeOf(page)), outside) + (path.endsWith('/') ? '/' : '') + suffix
        )
    }
    if (!found || found.rule === 'public') return url
    const [source, target] = [after.sourceOf(this.placeOf(page)), this.targetOf(found.path)]
    if (this.leadsTo(url, page) === target) return url
    const link = { url, rule: found.rule, target, targetUrl: after.urlOf(target), base: after.base }
    return writeLink(link, source, after.lookups)
  }

  /** Where a link of that page leads after the move. */
  leadsTo = (url: string, page: string): string | undefined =>
    resolveLink(url, this.after.sourceOf(this.placeOf(page)), this.after.lookups)?.path

  /** A file's new path, as the disk spells it. */
  targetOf = (path: string): string =>
    isAtOrBelow(path, this.from) ? this.to + path.slice(this.from.length) : path

  /** The same for a plain path, which has no anchor and no encoding. It stays if it leads to nothing. */
  path(written: string, page: string): string {
    const target = toRelative(written.startsWith('/') ? written : `${parentOf(page)}/${written}`)
    const isThere = isAboveRoot(target) || this.before.lookups.entryAt(target)?.kind === 'file'
    return isThere ? this.#rewrite(written, page, this.placeOf(target)) : written
  }

  /** The same for a JSON Schema's `$schema` or `$ref`, which may have a fragment. */
  schema = (written: string, file: string): string =>
    isLocal(written) ? written.replace(/^[^#]+/, (path) => this.path(path, file)) : written

  /** The same for a relative import, which may leave out an extension. */
  specifier(written: string, page: string): string {
    const [, path = '', query = ''] = /^(\.[^?]*)(.*)$/.exec(written) ?? []
    if (!path) return written
    const target = toRelative(`${parentOf(page)}/${path}`)
    const isStem = /\.[cm]?[jt]sx?$/.test(this.from) && target === withoutExtension(this.from)
    return this.#rewrite(path, page, isStem ? withoutExtension(this.to) : this.placeOf(target)) + query
  }

  /**
   * Whether a text that may or may not be a path names a file, and will not after the move. It is read from its own
   * file's folder, and from the root.
   */
  breaks(written: string, file: string): boolean {
    if (isExplicitlyRelative(written) && this.specifier(written, file) !== written) return true
    const name = wikiNameOf(written)
    if (!name && !/\/.|.\.[a-z]\w*(?:[?#]|$)/i.test(written)) return false
    const readings = name || written.startsWith('.') ? [written] : [written, `/${written}`.replace('//', '/')]
    return readings.some((url) => {
      const found = resolveLink(url, this.before.sourceOf(file), this.before.lookups)
      return found && found.rule !== 'public' && this.leadsTo(url, file) !== this.targetOf(found.path)
    })
  }

  #rewrite(written: string, page: string, target: string): string {
    const folder = parentOf(this.placeOf(page))
    const isRight =
      toNfc(toRelative(written.startsWith('/') ? written : `${folder}/${written}`)) === toNfc(target)
    return isRight ? written : pathLike(written, folder, target)
  }
}
