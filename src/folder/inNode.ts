import type { Store } from '../api/store.js'
import { nodeHost } from '../ingest/node/host.js'
import type { Options } from '../ingest/options.js'
import { openFolder, whenReady } from './openFolder.js'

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
