import { wikiNameOf, type Destination, type LinkSource, type Lookups } from '../../links/resolve.js'
import { decodeUrl, PAGE_EXTENSIONS, splitUrl, withoutPageExtension } from '../../links/url.js'
import { isAboveRoot, toRelative } from '../../util/paths.js'

/** The lookups that the link check needs besides the resolver's. */
export interface CheckLookups extends Lookups {
  anchorsOf(path: string): readonly string[] | undefined
  /** Why a file is kept out of the store, if it is. */
  exclusionOf(path: string): string | undefined
  /** Whether any page's URL has the same first segment. */
  hasSection(url: string): boolean
}

/** A browser looks for the fragment as it is written, and then decoded. */
function lacksAnchor(fragment: string | undefined, anchors: readonly string[] | undefined): boolean {
  if (!fragment || !anchors || /^(?:top$|:~:)/i.test(decodeUrl(fragment))) return false
  return !anchors.includes(fragment) && !anchors.includes(decodeUrl(fragment))
}

/** What is wrong with a link that is followed, as the end of a sentence. */
export function faultOfLink(
  url: string,
  page: LinkSource,
  found: Destination | undefined,
  lookups: CheckLookups,
): string | undefined {
  const { path, fragment } = splitUrl(url)
  if (found?.rule === 'public') return undefined
  if (found) {
    const exclusion = lookups.exclusionOf(found.path)
    if (exclusion) return `leads to ${found.path}, which ${exclusion}`
    const isMissing = lacksAnchor(fragment, lookups.anchorsOf(found.path))
    return isMissing ? `leads to no anchor: ${found.path} has no #${decodeUrl(fragment!)}` : undefined
  }

  if (wikiNameOf(url)) return 'leads to no file of that name'
  const isFromRoot = path.startsWith('/')
  const written = toRelative(isFromRoot ? decodeUrl(path) : `${page.path.dir}/${decodeUrl(path)}`)
  const stem = withoutPageExtension(written)
  if (isAboveRoot(written)) return 'leads out of the root'
  // Any other may be one of the app's own routes.
  if (isFromRoot && stem === written && !lookups.hasSection(path)) return undefined
  for (const candidate of [
    written,
    ...PAGE_EXTENSIONS.flatMap((ext) => [stem + ext, `${stem}/index${ext}`]),
  ]) {
    const exclusion = lookups.exclusionOf(candidate)
    if (exclusion) return `leads to ${candidate}, which ${exclusion}`
  }
  return isFromRoot
    ? `leads to no page and no file: there is no ${written}`
    : `leads to no file: there is no ${written}`
}
