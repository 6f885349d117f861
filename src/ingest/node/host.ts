import fs from 'node:fs'
import { fileURLToPath } from 'node:url'
import upath from 'upath'
import type { Glob } from '../../store/pattern.js'
import type { FileSystem } from '../disk/fileSystem.js'
import type { Host } from '../host.js'
import type { Settings } from '../options.js'
import { Pool } from './pool.js'

const isWindows = process.platform === 'win32'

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

const loadGlob = async (): Promise<Glob> => (await import('../../store/glob.js')).glob

export function nodeHost(dir: string | URL, settings: Settings): Host {
  const root = resolvePath(dir).replace(/\/$/, '')
  const { chokidar = {} } = settings
  const alwaysPolls =
    chokidar.usePolling ||
    chokidar.backend === 'polling' ||
    /^(?:1|true)$/i.test(process.env.CHOKIDAR_USEPOLLING ?? '')
  if (settings.fs && settings.fs !== fs) return { fs: settings.fs as FileSystem, root, alwaysPolls, loadGlob }
  return {
    fs: nodeFs,
    root,
    alwaysPolls,
    loadGlob,
    ignoresCase: isWindows || process.platform === 'darwin',
    readUtf8: (path) => fs.readFileSync(path, UTF8),
    loadWatcher: async () => (await import('./chokidar.js')).folderWatcher(chokidar),
    async loadParser() {
      const pool = new Pool(settings)
      return settings.cache ? new (await import('./cache.js')).Cache(root, settings, pool) : pool
    },
  }
}
