import { hashOf } from '../../site/bake.js'
import type { Site } from '../../site/site.js'

const MDX_NAME = 'virtual:contexter-mdx/'

/** The module of an MDX page. A browser imports each `version` once. */
export const mdxId = (relative: string, version = 'page'): string =>
  `${MDX_NAME}${Buffer.from(relative).toString('hex')}/${version}.js`

/** The page that a module stands for, if it is one of those. */
export const pageOfId = (id: string | undefined): string | undefined =>
  id?.startsWith(MDX_NAME) ? Buffer.from(id.split('/')[1]!, 'hex').toString() : undefined

export const builtMdxCode = (site: Site, relative: string): Promise<string> =>
  site.compile(relative, ({ page }) => page && mdxId(page))

/** In development, a page's code names the versions of the pages that it imports. `above` ends a circle of them. */
export const liveMdxCode = (site: Site, relative: string, above: readonly string[] = []): Promise<string> =>
  site.compile(
    relative,
    ({ page }) => page && (above.includes(page) ? mdxId(page) : liveMdxId(site, page, [...above, relative])),
  )

export const liveMdxId = async (site: Site, relative: string, above?: readonly string[]): Promise<string> =>
  mdxId(relative, hashOf(await liveMdxCode(site, relative, above)))
