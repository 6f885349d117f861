import fs from 'node:fs'
import { fileURLToPath } from 'node:url'
import upath from 'upath'
import { isWindows, toFull } from '../../util/paths.js'
import type { Glob } from '../../util/pattern.js'
import type { FileSystem } from '../disk/fileSystem.js'
import type { Host } from '../host.js'
import type { ChokidarOptions } from '../options.js'
import type { Settings } from '../settings.js'
import { Pool } from './pool.js'

/** On POSIX a backslash is part of a name, so it is hidden from upath, which would make it a slash. */
export function resolvePath(path: string | URL): string {
  const text = typeof path !== 'string' || path.startsWith('file:') ? fileURLToPath(path) : path
  if (isWindows) return upath.resolve(text)
  const hide = (part: string): string => part.replaceAll('\\', '\0')
  return upath.resolve(hide(text.startsWith('/') ? '/' : process.cwd()), hide(text)).replaceAll('\0', '\\')
}

const nodeFs: FileSystem = isWindows
  ? {
      ...fs,
      realpathSync: (path) => upath.toUnix(fs.realpathSync(path)),
      readlinkSync: (path) => upath.toUnix(fs.readlinkSync(path)),
    }
  : fs

// An options object is the quickest way through `readFileSync`.
const UTF8 = { encoding: 'utf8' } as const

const loadGlob = async (): Promise<Glob> => (await import('../../util/glob.js')).glob

/** The variables are read as chokidar reads them, and overrule the options. */
function pollingOf({ usePolling, backend }: ChokidarOptions): Pick<Host, 'alwaysPolls' | 'pollMs'> {
  const { CHOKIDAR_USEPOLLING: fromEnv, CHOKIDAR_INTERVAL: interval } = process.env
  return {
    alwaysPolls:
      fromEnv === undefined ? usePolling || backend === 'polling' : !/^(?:0|false|)$/i.test(fromEnv),
    pollMs: Number(interval) || undefined,
  }
}

export const cacheFolderOf = (cache: Settings['cache']): string =>
  typeof cache === 'string' ? cache : 'node_modules/.cache/contexter-store'

export function nodeHost(dir: string | URL, settings: Settings): Host {
  const root = resolvePath(dir).replace(/\/$/, '')
  const { chokidar = {} } = settings
  const polling = pollingOf(chokidar)
  if (settings.fs && !('statSync' in settings.fs))
    throw new TypeError(
      'The option "fs" must be synchronous here. For one with promises, import from contexter-store/browser.',
    )
  if (settings.fs && settings.fs !== fs) return { fs: settings.fs as FileSystem, root, loadGlob, ...polling }
  return {
    fs: nodeFs,
    root,
    ...polling,
    loadGlob,
    ignoresCase: isWindows || process.platform === 'darwin',
    readUtf8: (path) => fs.readFileSync(path, UTF8),
    loadWatcher: async () => (await import('./chokidar.js')).chokidarBackend(chokidar),
    loadGit: async (deps) => (await import('../../sources/git/git.js')).nodeGit(deps),
    loadGitActions: async () => (await import('../../sources/git/actions.js')).gitActions(toFull(root, '/')),
    loadResponseCache: settings.cache
      ? async () => (await import('./responseCache.js')).responseCacheIn(cacheFolderOf(settings.cache))
      : undefined,
    async loadParser() {
      const pool = new Pool(settings)
      return settings.cache
        ? new (await import('./cache.js')).Cache(root, cacheFolderOf(settings.cache), settings, pool)
        : pool
    },
  }
}
