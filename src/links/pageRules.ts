// What `conventions` change about a page, besides its URL and its place in the navigation.
import type { Conventions } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { docusaurusId, type Page } from './navRules.js'

/** The title of a page that has none in its front matter. To Docusaurus, only a heading at the very top is one. */
export function usualTitle(
  page: Page & Pick<FileRecord, 'content'>,
  heading: string | undefined,
  conventions: Conventions | undefined,
): string {
  if (conventions !== 'docusaurus') return heading || page.path.name
  const top = (page.content ?? '').split(/\n\s*\n/).find((block: string) => !/^\s*(?:import\s|$)/.test(block))
  return (/^\s*(?:# |.+\n=+\s*$)/.test(top ?? '') && heading) || docusaurusId(page)
}

/** Whether a site's search has this page. */
export const isSearched = ({ path, url, data }: FileRecord, conventions: Conventions | undefined): boolean =>
  path.name !== '404' &&
  (!conventions ||
    (Boolean(url) && (conventions === 'docusaurus' ? data?.unlisted !== true : data?.pagefind !== false)))
