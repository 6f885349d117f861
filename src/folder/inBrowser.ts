import type { Store } from '../api/store.js'
import type { FileSystem } from '../ingest/disk/fileSystem.js'
import type { Options } from '../ingest/options.js'
import { glob } from '../util/glob.js'
import { toRelative } from '../util/paths.js'
import { openFolder, whenReady } from './openFolder.js'
import type { CreateHost } from './types.js'

/** In a browser, the option `fs` is required. */
export type BrowserOptions = Options & Required<Pick<Options, 'fs'>>

const browserHost: CreateHost = (dir, { fs, chokidar }) => {
  if (!fs)
    throw new TypeError('In a browser, the option "fs" is needed: ZenFS, memfs, or another with Node\'s API.')
  const root = toRelative(dir instanceof URL ? decodeURIComponent(dir.pathname) : dir).replace(/\/$/, '')
  return { fs: fs as FileSystem, root, loadGlob: () => glob, alwaysPolls: chokidar?.usePolling }
}

/** A store of a folder in the given `fs`: live through its `watch`, or by `refresh()` where it has none. */
export const watch = (dir: string, options: BrowserOptions): Store =>
  openFolder(browserHost, dir, options, true)

/** Reads a folder in the given `fs` once. */
export const load = async (dir: string, options: BrowserOptions): Promise<Store> =>
  whenReady(openFolder(browserHost, dir, options, false))
