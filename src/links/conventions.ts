// The URL that a page has in other generators.
import { slug } from 'github-slugger'
import type { Conventions } from '../store/state.js'
import { childOf, toRelative } from '../util/paths.js'
import { docusaurusId, isDocusaurusIndex, splitNumber, type Page } from './navRules.js'
import { defaultUrl } from './url.js'

const ownSlug = ({ data }: Page): string | undefined =>
  ['string', 'number'].includes(typeof data?.slug) ? String(data.slug) || undefined : undefined

function docusaurusPath(page: Page): string | undefined {
  const { path, data } = page
  if (path.relative.includes('/_')) return undefined
  const folder =
    data?.parse_number_prefixes === false
      ? path.dir
      : path.dir.replace(/[^/]+/g, (name) => splitNumber(name).name)
  const own = ownSlug(page)
  if (own?.startsWith('/')) return own
  const last = own ?? (isDocusaurusIndex(path) ? '' : docusaurusId(page))
  const whole = toRelative(childOf(folder, last))
  return /(?:^|\/)\.{0,2}$/.test(last) ? childOf(whole, '') : whole
}

function starlightPath(page: Page): string | undefined {
  const { dir, name } = page.path
  if (name.startsWith('_')) return undefined
  const id = ownSlug(page) ?? childOf(dir, name).replace(/[^/]+/g, (one) => slug(one))
  return childOf(toRelative(id).replace(/\/index$/, '') || '/', '')
}

/** A page's URL before a `route` function has its say. Undefined for a partial, which only other pages show. */
export function usualUrl(page: Page, conventions: Conventions | undefined): string | undefined {
  if (!conventions) return defaultUrl(page.path)
  return (conventions === 'docusaurus' ? docusaurusPath : starlightPath)(page)?.replace(
    /%(?![\da-f]{2})|[?#\\]/gi,
    encodeURIComponent,
  )
}
