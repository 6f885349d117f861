import { codeOf, Fault } from '../formats/fault.js'
import { isGone } from '../ingest/disk/fileSystem.js'
import { quietly } from '../util/eventually.js'
import { parentOf } from '../util/paths.js'
import type { JournalDisk } from '../write/journal/disk.js'
import { readAll } from './asyncDisk.js'
import type { FolderCache } from './folderCache.js'

/** A handle has no identity that two tabs could compare, so all folders of an origin share one lock. */
const LOCK = 'contexter-store'
const SIGNATURE_KEY = 'contexter-store.journal'

let lastTurn: Promise<unknown> = Promise.resolve()
let ownSignature: string | undefined

/** The browser gives a lock back when its tab closes. Without Web Locks, only this tab's stores take turns. */
function takeLock(waitMs: number): Promise<() => void> {
  return new Promise((resolve, reject) => {
    const hold = (): Promise<void> => new Promise((release) => resolve(() => release()))
    const locks = globalThis.navigator?.locks
    if (!locks) lastTurn = lastTurn.then(hold)
    else
      locks
        .request(LOCK, { signal: AbortSignal.timeout(waitMs) }, hold)
        .catch(() => reject(new Fault('EBUSY', 'another tab keeps its folder locked.')))
  })
}

/** A secret of this origin, so that a journal which came with a download or a clone is never replayed. */
function signature(): string {
  const stored = quietly(() => localStorage.getItem(SIGNATURE_KEY)) as string | null | undefined
  ownSignature = stored ?? ownSignature ?? `browser ${crypto.getRandomValues(new Uint32Array(4)).join('-')}`
  if (!stored) quietly(() => localStorage.setItem(SIGNATURE_KEY, ownSignature!))
  return ownSignature
}

/** The journal's disk, over the real folder. Nothing here is answered from the cache. */
export function journalDiskOf(cache: FolderCache): JournalDisk {
  const { disk } = cache
  const read = async (file: string): Promise<Uint8Array> => (await readAll(disk, file)).bytes
  /** Chromium answers "not found" for making something under the name of a symlink. */
  async function explain(thrown: unknown, target: string, source = '/'): Promise<never> {
    const isBlocked =
      isGone(codeOf(thrown)) &&
      (await disk.kindAt(source)) &&
      (await quietly(() => disk.list(parentOf(target))))
    throw isBlocked
      ? new Fault('EEXIST', `something that the browser cannot see, such as a symlink, is at ${target}.`)
      : thrown
  }
  async function moveEmptyFolder(from: string, to: string): Promise<void> {
    await disk.makeFolder(to)
    await disk.remove(from).catch(async (thrown: unknown) => {
      await quietly(() => disk.remove(to))
      throw thrown
    })
  }
  return {
    read,
    kindAt: (path) => disk.kindAt(path),
    list: (folder) =>
      disk.list(folder).then(
        (entries) => entries.map(([name]) => name),
        (thrown) => (isGone(codeOf(thrown)) ? [] : Promise.reject(thrown)),
      ),
    makeFolder: (folder) => disk.makeFolder(folder).catch((thrown: unknown) => explain(thrown, folder)),
    remove: (path) => disk.remove(path),
    create: (file, bytes) => disk.write(file, bytes),
    replace: (file, bytes) => disk.write(file, bytes),
    async rename(from, to) {
      if ((await disk.kindAt(from)) === 'folder') return moveEmptyFolder(from, to)
      cache.noteMove(from, to)
      if (!(await disk.kindAt(to)))
        return disk.moveFile(from, to).catch((thrown: unknown) => explain(thrown, to, from))
      // Written in place, a file keeps its mode.
      await disk.write(to, await read(from))
      await disk.remove(from)
    },
    flush: async () => void (await disk.flush?.()),
    lock: async (folder, waitMs) => (folder === '/' ? takeLock(waitMs) : () => {}),
    sweep() {},
    sign: signature,
    verify: (_folder, found) => found === signature(),
  }
}
