// The system calls that single changes and transactions share. Paths are absolute.

import { codeOf } from '../../formats/fault.js'
import { BUSY_PAUSES_MS, isGone, mayBeBusy } from '../../ingest/disk/fileSystem.js'
import { pause, quietly } from '../../util/eventually.js'
import { childOf, OWN_PREFIX } from '../../util/paths.js'
import { isRunning } from './owner.js'
import type { Fs, Stats } from './types.js'

/** The age at which a temporary file is removed, if nothing tells whether its writer has died. */
const LEFT_OVER_MS = 3_600_000

/** Undefined where nothing is there. */
export function lstatOf(fs: Fs, path: string): Stats | undefined {
  try {
    return fs.lstatSync(path)
  } catch (thrown) {
    if (isGone(codeOf(thrown))) return undefined
    throw thrown
  }
}

const sync = (fs: Fs, fd: number): Promise<void> =>
  new Promise((resolve, reject) =>
    fs.fsync ? fs.fsync(fd, (error) => (error ? reject(error) : resolve())) : resolve(),
  )

/** Makes a file whose bytes outlast a power cut. It gets the mode and owner of `like`, or else `mode`. */
export async function createFile(
  fs: Fs,
  file: string,
  bytes: Uint8Array,
  { like, mode }: { like?: Stats | undefined; mode?: number | undefined },
): Promise<void> {
  const kept = like ? like.mode & 0o7777 : mode
  let fd = fs.openSync(file, 'wx', kept === undefined ? 0o666 : 0o600)
  try {
    fs.writeFileSync(fd, bytes)
    // ZenFS closes a descriptor that `writeFileSync` is given.
    const made = (quietly(() => fs.fstatSync(fd)) ?? fs.fstatSync((fd = fs.openSync(file, 'r+')))) as Stats
    // Only root may give a file away, and some file systems have neither owners nor modes.
    if (like && like.gid !== made.gid) quietly(() => fs.fchownSync(fd, made.uid, like.gid))
    if (like && like.uid !== made.uid) quietly(() => fs.fchownSync(fd, like.uid, like.gid))
    if (kept !== undefined) quietly(() => fs.fchmodSync(fd, kept))
    await sync(fs, fd)
  } finally {
    quietly(() => fs.closeSync(fd))
  }
}

/** Makes the renames in a folder outlast a power cut. Windows cannot open a folder, and needs no such step. */
export async function flushFolder(fs: Fs, folder: string): Promise<void> {
  await quietly(() => {
    const fd = fs.openSync(folder, 'r')
    return sync(fs, fd).finally(() => fs.closeSync(fd))
  })
}

export async function retryWhileBusy(change: () => void): Promise<void> {
  for (const ms of BUSY_PAUSES_MS) {
    try {
      return change()
    } catch (thrown) {
      if (!mayBeBusy(codeOf(thrown))) throw thrown
      await pause(ms)
    }
  }
  change()
}

/** Removes the temporary files of writers that were killed. */
export function sweepTemporaries(fs: Fs, folder: string): void {
  for (const name of fs.readdirSync(folder)) {
    if (!name.startsWith(OWN_PREFIX) || !name.endsWith('.tmp')) continue
    const file = childOf(folder, name)
    quietly(() => {
      const stats = fs.lstatSync(file)
      const isOld = Math.abs(Date.now() - stats.mtimeMs) > LEFT_OVER_MS
      if (!isOld && isRunning(name.slice(OWN_PREFIX.length)) !== 'no') return
      // A folder has the backups of an earlier release's transaction, so it goes only if it is empty.
      return stats.isDirectory() ? fs.rmdirSync(file) : fs.unlinkSync(file)
    })
  }
}

export function removeEmptyFolder(fs: Fs, folder: string): void {
  try {
    fs.rmdirSync(folder)
  } catch (thrown) {
    // memfs miscounts a folder's entries once a rename has replaced one of them.
    if (codeOf(thrown) !== 'ENOTEMPTY' || fs.readdirSync(folder).length > 0) throw thrown
    fs.rmSync(folder, { recursive: true })
  }
}
