import fs from 'node:fs'
import path from 'node:path'
import { watch, type ChokidarOptions } from 'chokidar'
import { identityOf } from '../disk/fileSystem.js'
import type { Backend, FolderWatch, WatchFolder } from '../watch/backend.js'
import { countEvent } from '../watch/overflow.js'
import { overTrees } from '../watch/overTrees.js'

/** The watches of this process, by real path. chokidar shares one native handle among those of a path. */
const watches = new Map<string, Set<FolderWatch>>()

function identityAt(real: string): string | undefined {
  try {
    return identityOf(fs.statSync(real))
  } catch {
    return undefined
  }
}

function isFile(path: string): boolean {
  try {
    return fs.lstatSync(path).isFile()
  } catch {
    return false
  }
}

/** Windows reports paths with backslashes, and an absolute path when the watched folder itself is removed. */
const toBelow = (name: string | null | undefined): string | null =>
  !name || path.isAbsolute(name) ? null : name.replaceAll(path.sep, '/')

const ADVICE: Record<string, Backend['advice']> = {
  linux: {
    ENOSPC: 'Raise fs.inotify.max_user_watches with sysctl, or ignore more folders.',
    EMFILE: 'Raise fs.inotify.max_user_instances with sysctl, or the open files limit with ulimit -n.',
  },
  darwin: { EMFILE: 'Raise the open files limit with ulimit -n.' },
  win32: { EPERM: 'Another program, such as a virus scanner, may be holding the folder.' },
}

/**
 * The one place that chooses how to watch. On Windows a handle per folder would keep the folders above it from being
 * renamed; on macOS each new handle restarts the process's one event stream, which loses events. Linux has no
 * recursive watch.
 */
export function chokidarBackend(options: ChokidarOptions): Backend {
  const { platform } = process
  const watchesTrees = (platform === 'darwin' || platform === 'win32') && options.backend !== 'native'
  return {
    ...(watchesTrees
      ? overTrees(watcherOf({ ...options, backend: 'native-recursive', depth: undefined }))
      : { watchFolder: watcherOf({ ...options, backend: 'native', depth: 0 }) }),
    advice: ADVICE[platform] ?? {},
    seesHardLinks: platform !== 'win32',
  }
}

/**
 * Ingestion does the walking, so chokidar is told to leave the entries alone and to pass on the system's raw events,
 * which it neither delays nor drops.
 */
function watcherOf(options: ChokidarOptions): WatchFolder {
  return (request) => {
    const { real, identity, onEvent, onError } = request
    // chokidar reads a backslash as a separator, and would watch another folder.
    if (path.sep === '/' && real.includes('\\')) return undefined

    // A handle for an earlier folder of this name gets no events, and must be closed before chokidar can reuse it.
    for (const other of watches.get(real) ?? [])
      if (other.identity !== identity) other.onEvent('rename', null)
    watches.set(real, (watches.get(real) ?? new Set<FolderWatch>()).add(request))

    const waitsForWrites = Boolean(options.awaitWriteFinish)
    const below = (entry: string): string | null => toBelow(path.relative(real, entry))
    const isLeftAlone = (name: string | null): boolean =>
      name !== null && (!waitsForWrites || request.ignores(name))
    const watcher = watch(real, {
      ...options,
      usePolling: false,
      atomic: false,
      followSymlinks: false,
      ignoreInitial: waitsForWrites,
      ignored: (entry) => entry !== real && isLeftAlone(below(entry)),
    })
    watcher.on('error', (error) => onError(error as Error))
    watcher.on('raw', (event, name) => {
      countEvent()
      if (!waitsForWrites || !name || !isFile(`${real}/${name}`)) onEvent(event, toBelow(name))
    })
    if (waitsForWrites) watcher.on('all', (_event, entry) => onEvent('change', below(entry)))
    // Right after this event it subscribes, and then would `lstat` every entry only to ignore it. That listing is
    // stopped. It has no option for this; without the `streams` field, the scan is merely slower.
    else
      watcher.once('addDir', () =>
        queueMicrotask(() => watcher.streams?.forEach((stream) => stream.destroy())),
      )

    let arm: () => void
    const armed = new Promise<void>((resolve) => (arm = resolve))
    watcher.on('ready', () => {
      // Replaced in the meantime, it may be the wrong folder that is watched, or the one above.
      if (identityAt(real) !== identity) onEvent('rename', null)
      arm()
    })
    return {
      armed,
      close() {
        watches.get(real)?.delete(request)
        if (watches.get(real)?.size === 0) watches.delete(real)
        arm()
        return watcher.close()
      },
    }
  }
}
