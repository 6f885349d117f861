import type { SiteOptions } from '../config/defineConfig.js'
import { storeOptions, type LoadedConfig } from '../config/loadConfig.js'
import { pageOptionsOf, withPageOptions } from '../formats/page/index.js'
import { isMdxPath } from '../formats/page/kinds.js'
import type { Plugin } from '../formats/plugin.js'
import type { Options } from '../ingest/options.js'
import { andThen } from '../store/eventually.js'
import { glob } from '../store/glob.js'
import { toMatcher } from '../store/pattern.js'

/** Makes a syntax error in MDX that file's own error, with its line. */
function checkingMdx(plugin: Plugin, options: SiteOptions): Plugin {
  const { parse } = plugin
  if (!parse || !pageOptionsOf(plugin)) return plugin
  const check: Plugin['parse'] = (source) =>
    andThen(parse(source), (parsed) =>
      parsed && isMdxPath(source.path)
        ? import('./mdx.js')
            .then(({ checkMdx }) => checkMdx(source, parsed, plugin, options))
            .then(() => parsed)
        : parsed,
    )
  return { ...plugin, cacheKey: undefined, parse: Object.assign(check, parse) }
}

/** The options of a site's store. `assets` and `route` need each page's links, and a record for all that a pattern adds. */
export function siteStoreOptions(config: LoadedConfig): Options {
  const options = storeOptions(config)
  const { assets, route, mdx } = config.site
  if (!assets && !route && !mdx) return options
  let plugins = withPageOptions(options.plugins, assets || route ? { links: true } : {})
  if (mdx) plugins = plugins.map((plugin) => checkingMdx(plugin, config.site))
  if (assets && assets !== true) {
    const matches = toMatcher(assets, glob)
    plugins.push({
      name: 'assets',
      filetype: 'asset',
      priority: -Infinity,
      check: ({ relative }) => matches(relative),
    })
  }
  return { ...options, plugins }
}
