import { nodeHost } from '../ingest/node/host.js'
import type { Options } from '../ingest/options.js'
import type { Store } from '../store/state.js'
import { openFolder, whenReady } from './openFolder.js'

export * from './shared.js'
export { defineConfig, defineSite, type Config } from '../config/defineConfig.js'

/** Returns a store at once, fills it as the scan goes, and keeps it equal to the disk until `close()`. */
export const watch = (dir: string | URL, options?: Options): Store => openFolder(nodeHost, dir, options, true)

/** Reads a folder once. The store has no watcher and no open handle; `refresh`, `render` and `setUi` work. */
export const load = async (dir: string | URL, options?: Options): Promise<Store> =>
  whenReady(openFolder(nodeHost, dir, options, false))
