import type { SiteOptions } from '../config/defineConfig.js'
import { storeOptions, type LoadedConfig } from '../config/loadConfig.js'
import { pageOptionsOf, withPageOptions } from '../formats/page/index.js'
import type { PageSettings } from '../formats/page/types.js'
import type { Options } from '../ingest/options.js'
import { glob } from '../util/glob.js'
import { toMatcher } from '../util/pattern.js'
import type { HiddenDrafts } from './drafts.js'

/** The extensions of the pages that are compiled. */
export const mdxExtensionsOf = ({ mdx }: SiteOptions): string[] =>
  !mdx ? [] : ((mdx !== true && mdx.mdxExtensions) || ['.mdx']).map((ext: string) => ext.toLowerCase())

/** All options of a project's store. `defaults` are a command's own for pages, where the config has none. */
export function siteStoreOptions(
  config: LoadedConfig,
  hiddenDrafts: HiddenDrafts | undefined,
  defaults?: PageSettings,
): Options {
  const options = storeOptions(config)
  const { assets, mdx, pages } = config.site
  const compiler: PageSettings['mdx'] = mdx
    ? {
        extensions: mdxExtensionsOf(config.site),
        hasHtmlComments: options.conventions === 'docusaurus',
        outline: async (part, settings) => (await import('./mdx/outline.js')).outlineMdx(part, settings, mdx),
      }
    : undefined
  const links = pages?.links || defaults?.links || Boolean(assets)
  const chosen = [pages, ...(options.plugins ?? []).map(pageOptionsOf)]
  const needsIds =
    options.search ||
    options.route ||
    assets ||
    chosen.some((one) => one?.toc || one?.links || one?.wikilinks)
  const more: PageSettings = {
    ...defaults,
    ...pages,
    ...(needsIds && { headingIds: true }),
    ...(links && { links }),
    ...(compiler && { mdx: compiler }),
  }
  const plugins =
    Object.keys(more).length > 0 ? withPageOptions(options.plugins, more) : [...(options.plugins ?? [])]
  // A file that the pattern publishes needs a record.
  if (assets && assets !== true) {
    const matches = toMatcher(assets, glob)
    plugins.push({
      name: 'assets',
      filetype: 'asset',
      priority: -Infinity,
      check: ({ relative }) => matches(relative),
    })
  }
  const { filter } = options
  return {
    ...options,
    plugins,
    ...(hiddenDrafts && { filter: (file) => hiddenDrafts.admits(file) && (filter ? filter(file) : true) }),
  }
}
