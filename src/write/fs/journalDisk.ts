import { codeOf } from '../../formats/fault.js'
import { isForbidden, isGone, mayLackBirthtime } from '../../ingest/disk/fileSystem.js'
import { quietly } from '../../util/eventually.js'
import { childOf, OWN_PREFIX, parentOf, toFull } from '../../util/paths.js'
import type { JournalDisk } from '../journal/disk.js'
import {
  createFile,
  flushFolder,
  lstatOf,
  removeEmptyFolder,
  retryWhileBusy,
  sweepTemporaries,
} from './files.js'
import { sweepLock, takeLock } from './lock.js'
import type { Fs, Stats } from './types.js'

/** The journal's disk, over Node's `fs` or one with its API. */
export function journalDiskOver(fs: Fs, root: string): JournalDisk {
  const full = (path: string): string => toFull(root, path)
  const lockIn = (folder: string): string => full(childOf(folder, `${OWN_PREFIX}folder.lock`))
  const withParent = (folder: string): [Stats, Stats] => [
    fs.statSync(full(folder)),
    fs.statSync(full(parentOf(folder))),
  ]
  return {
    kindAt(path) {
      const stats = lstatOf(fs, full(path))
      return stats && (stats.isDirectory() ? 'folder' : 'file')
    },
    read(file) {
      const stats = fs.lstatSync(full(file))
      if (stats.isSymbolicLink()) return new TextEncoder().encode(fs.readlinkSync(full(file)))
      // A pipe or a device is never opened.
      return stats.isFile() ? fs.readFileSync(full(file)) : new Uint8Array()
    },
    list(folder) {
      try {
        return fs.readdirSync(full(folder))
      } catch (thrown) {
        if (isGone(codeOf(thrown))) return []
        throw thrown
      }
    },
    rename: (from, to) => retryWhileBusy(() => fs.renameSync(full(from), full(to))),
    makeFolder: (folder) => void fs.mkdirSync(full(folder)),
    remove: (path) =>
      retryWhileBusy(() =>
        fs.lstatSync(full(path)).isDirectory()
          ? removeEmptyFolder(fs, full(path))
          : fs.unlinkSync(full(path)),
      ),
    async create(file, bytes, { like: original, keepsTimes, mode } = {}) {
      const like = original ? lstatOf(fs, full(original)) : undefined
      await createFile(fs, full(file), bytes, { like, mode })
      if (like && keepsTimes)
        quietly(() => fs.utimesSync(full(file), like.atimeMs / 1000, like.mtimeMs / 1000))
    },
    async flush(folders) {
      for (const folder of folders) await flushFolder(fs, full(folder))
    },
    lock: (folder, waitMs) =>
      takeLock(fs, lockIn(folder), waitMs).catch((thrown: unknown) => {
        const code = codeOf(thrown)
        if (isGone(code) || isForbidden(code) || code === 'EROFS') return undefined
        throw thrown
      }),
    async sweep(folder) {
      await sweepLock(fs, lockIn(folder))
      sweepTemporaries(fs, full(folder))
    },
    // No copy, clone or archive can choose its inodes or its birth time. Device numbers change between boots.
    sign(folder) {
      const [own, parent] = withParent(folder)
      return [own.ino, parent.ino, own.birthtimeMs].join(' ')
    },
    verify(folder, signature) {
      const [own, parent] = withParent(folder)
      const [ino, parentIno, birthtimeMs] = String(signature).split(' ').map(Number)
      const isSameAge = birthtimeMs === own.birthtimeMs || [own, parent].every(mayLackBirthtime)
      return ino === own.ino && parentIno === parent.ino && isSameAge
    },
  }
}
