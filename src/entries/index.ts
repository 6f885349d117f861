import { nodeHost } from '../ingest/node/host.js'
import type { Options } from '../ingest/options.js'
import type { Store } from '../store/state.js'
import { openFolder, whenReady } from '../folder/openFolder.js'

export * from './shared.js'
export { defineConfig, defineSite, type Config, type SiteOptions } from '../config/defineConfig.js'
export type { ImageFormat, ResizeOptions } from '../site/images/plan.js'

/**
 * Returns a store at once, fills it as it scans, and keeps it equal to the disk until `close()`.
 * @example const store = watch('./content'); await store.ready
 */
export const watch = (dir: string | URL, options?: Options): Store => openFolder(nodeHost, dir, options, true)

/**
 * Reads a folder once. The store has no watcher and no open handle, so the process can exit.
 * @example const pages = selectFiles((await load('./content')).getState(), 'page')
 */
export const load = async (dir: string | URL, options?: Options): Promise<Store> =>
  whenReady(openFolder(nodeHost, dir, options, false))
