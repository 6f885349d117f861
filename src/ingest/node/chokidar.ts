import fs from 'node:fs'
import path from 'node:path'
import { watch, type ChokidarOptions } from 'chokidar'
import { identityOf } from '../disk/fileSystem.js'
import type { FolderWatch, WatchFolder } from '../watch/backend.js'
import { countEvent } from '../watch/overflow.js'

/** The watches of this process, by real path. chokidar shares one native handle among those of a path. */
const watches = new Map<string, Set<FolderWatch>>()

function identityAt(real: string): string | undefined {
  try {
    return identityOf(fs.statSync(real))
  } catch {
    return undefined
  }
}

/**
 * One chokidar watcher per folder. Ingestion does the walking, so chokidar is told to leave the entries alone
 * and to pass on the system's raw events, which it neither delays nor drops.
 */
export function folderWatcher(options: ChokidarOptions): WatchFolder {
  return (request) => {
    const { real, identity, onEvent, onError } = request
    // chokidar reads a backslash as a separator, and would watch another folder.
    if (path.sep === '/' && real.includes('\\')) return undefined

    // A handle for an earlier folder of this name is deaf, and must go before chokidar can hand it out again.
    for (const other of watches.get(real) ?? [])
      if (other.identity !== identity) other.onEvent('rename', null)
    watches.set(real, (watches.get(real) ?? new Set<FolderWatch>()).add(request))

    const waitsForWrites = Boolean(options.awaitWriteFinish)
    const watcher = watch(real, {
      ...options,
      depth: 0,
      atomic: false,
      followSymlinks: false,
      ignoreInitial: waitsForWrites,
      ignored: waitsForWrites ? undefined : (entry) => entry !== real,
    })
    watcher.on('error', (error) => onError(error as Error))
    watcher.on('raw', (event, name) => {
      countEvent()
      const isWritten =
        waitsForWrites && name && fs.lstatSync(`${real}/${name}`, { throwIfNoEntry: false })?.isFile()
      if (!isWritten) onEvent(event, name || null)
    })
    if (waitsForWrites) watcher.on('all', (_event, entry) => onEvent('change', path.basename(entry)))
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
