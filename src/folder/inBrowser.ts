import type { Store } from '../api/store.js'
import type { AsyncDisk } from '../browser/asyncDisk.js'
import { FolderCache } from '../browser/folderCache.js'
import { HandleDisk } from '../browser/handleDisk.js'
import { imageParser } from '../browser/imageParser.js'
import { journalDiskOf } from '../browser/journalDisk.js'
import { promisesDisk, type PromisesFs } from '../browser/promisesDisk.js'
import type { FileSystem } from '../ingest/disk/fileSystem.js'
import type { Options } from '../ingest/options.js'
import type { Settings } from '../ingest/settings.js'
import { quietly } from '../util/eventually.js'
import { glob } from '../util/glob.js'
import { toRelative } from '../util/paths.js'
import { openFolder, whenReady } from './openFolder.js'
import type { CreateHost } from './types.js'

/** With a path, the option `fs` is required. */
export type BrowserOptions = Options & Required<Pick<Options, 'fs'>>

const UTF8 = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true })

function hostOver(disk: AsyncDisk, settings: Settings): ReturnType<CreateHost> {
  const cache = new FolderCache(disk, settings)
  return {
    fs: cache.fs,
    root: disk.root,
    cache,
    readUtf8: (path) =>
      UTF8.decode(
        cache.entryAt(path.slice(disk.root.length))?.slice(0, Infinity) ?? cache.fs.readFileSync(path),
      ),
    journalDisk: journalDiskOf(cache),
    loadGlob: () => glob,
    loadParser: async () => imageParser(cache),
    loadGit: async (deps) => (await import('../browser/git/reader.js')).browserGit(cache, deps),
    contentsOf(relative) {
      const { file, bytes } = cache.entryAt(relative) ?? {}
      return bytes ?? (file instanceof Blob ? file : undefined)
    },
  }
}

const pathHost: CreateHost = (dir, settings) => {
  const { fs, chokidar } = settings
  if (!fs)
    throw new TypeError(
      'In a browser, the root is a directory handle, or the option "fs" is needed: ZenFS, memfs, or another with Node\'s API.',
    )
  const root = toRelative(dir instanceof URL ? decodeURIComponent(dir.pathname) : dir).replace(/\/$/, '')
  if (!('statSync' in fs)) return hostOver(promisesDisk(fs as PromisesFs, root), settings)
  const contentsOf = (relative: string): Uint8Array | undefined =>
    quietly(() => (fs as FileSystem).readFileSync(root + relative)) as Uint8Array | undefined
  return {
    fs: fs as FileSystem,
    root,
    loadGlob: () => glob,
    alwaysPolls: chokidar?.usePolling,
    ...(globalThis.document && { contentsOf }),
  }
}

function open(dir: string | FileSystemDirectoryHandle, options: Options | undefined, isLive: boolean): Store {
  if (typeof dir === 'string' || dir instanceof URL) return openFolder(pathHost, dir, options, isLive)
  if (dir?.kind !== 'directory')
    throw new TypeError(
      dir?.kind === 'file'
        ? `${dir.name} is a file. Choose a folder.`
        : 'The root must be the path of a folder, or a directory handle. A promise of one needs "await".',
    )
  if (options?.fs)
    throw new TypeError('A directory handle is its own file system, so it does not take the option "fs".')
  return openFolder((_dir, settings) => hostOver(new HandleDisk(dir), settings), '/', options, isLive)
}

/**
 * A live store of a directory handle, or of a folder in the given `fs`.
 * @example const store = watch(await showDirectoryPicker({ mode: 'readwrite' }))
 */
export function watch(dir: FileSystemDirectoryHandle, options?: Options): Store
export function watch(dir: string, options: BrowserOptions): Store
export function watch(dir: string | FileSystemDirectoryHandle, options?: Options): Store {
  return open(dir, options, true)
}

/** Reads a directory handle, or a folder in the given `fs`, once. */
export function load(dir: FileSystemDirectoryHandle, options?: Options): Promise<Store>
export function load(dir: string, options: BrowserOptions): Promise<Store>
export async function load(dir: string | FileSystemDirectoryHandle, options?: Options): Promise<Store> {
  return whenReady(open(dir, options, false))
}
