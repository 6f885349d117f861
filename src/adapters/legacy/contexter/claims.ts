import { json } from '../../../formats/json/index.js'
import type { Plugin } from '../../../formats/plugin.js'
import type { Options } from '../../../ingest/options.js'
import { arrayOf } from './file.js'
import type { LegacyPlugin } from './types.js'
import { yaml11 } from './yaml11.js'

export const DATA_EXTENSIONS = ['.json', '.yml', '.yaml']

/**
 * The result of a plugin's `check`, whether it returns the callback's result or only calls it. A string is a target
 * extension.
 */
export function claimOf(plugin: LegacyPlugin, filename: string): unknown {
  let claim: unknown
  const returned = plugin.check(filename, (_error, result) => (claim = result))
  return claim ?? returned
}

/**
 * The store's options for contexter's plugins, which are given in priority order. The store parses JSON and YAML. For
 * other files it only reports changes, because their plugins read them.
 */
export function toStoreOptions(plugins: readonly LegacyPlugin[], isWatchAll: boolean): Options {
  const isNarrowed =
    !isWatchAll && plugins.every((plugin) => plugin.watchExtensions || plugin.filetype === 'unknown')
  const extensions = [...DATA_EXTENSIONS, ...plugins.flatMap((plugin) => plugin.watchExtensions ?? [])]
  const custom = plugins.map((plugin): Plugin => {
    const base = { name: plugin.filetype, check: ({ full }: { full: string }) => claimOf(plugin, full) }
    return plugin.filetype === 'unknown' ? { ...base, ...UNCLAIMED } : { ...base, filetype: plugin.filetype }
  })
  const ownTypes = plugins
    .map(({ filetype }) => filetype)
    .filter((type) => !['datafile', 'page', 'image', 'unknown'].includes(type))
  return {
    ...(isNarrowed && {
      include: (path: string) => extensions.some((ext) => path.toLowerCase().endsWith(ext.toLowerCase())),
    }),
    plugins: [
      ...custom,
      { ...json(), watchExtensions: ['.json'] },
      yaml11,
      { name: 'unknown', check: () => true, ...UNCLAIMED },
    ],
    filetypes: Object.fromEntries(ownTypes.map((type) => [type, arrayOf(type)])),
  }
}

const UNCLAIMED = { filetype: 'datafile', parse: () => null }
