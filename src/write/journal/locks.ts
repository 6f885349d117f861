import { parentOf, toNfc } from '../../util/paths.js'
import type { JournalDisk } from './disk.js'

const WRITER_WAIT_MS = 30_000

/** The folder locks that one store holds. Its writes run in turn, so a lock that it holds is the current write's. */
export class Locks {
  /** In one spelling, as the disk may take several for the same folder. */
  #held = new Set<string>()

  constructor(private disk: JournalDisk) {}

  /**
   * Runs `work` while no other store writes to these folders. It gets the folders that can be written to.
   * All stores lock in path order, so none waits for another that waits for it.
   */
  async hold<T>(
    folders: Iterable<string>,
    work: (writable: string[]) => Promise<T>,
    waitMs = WRITER_WAIT_MS,
  ): Promise<T> {
    const [writable, releases]: [string[], (() => void)[]] = [[], []]
    try {
      for (const folder of [...new Set(folders)].sort()) {
        const key = toNfc(folder).toLowerCase()
        if (!this.#held.has(key)) {
          const unlock = await this.disk.lock(folder, waitMs)
          if (!unlock) continue
          this.#held.add(key)
          releases.unshift(() => (this.#held.delete(key), unlock()))
        }
        writable.push(folder)
      }
      return await work(writable)
    } finally {
      for (const release of releases) release()
    }
  }
}

/**
 * For each path that a write changes, the nearest folder above it that exists and that the write leaves in its place.
 * Its lock and its work files go there. That is on the file's own file system, and a store whose root is a subfolder
 * of ours looks there too.
 */
export async function workFoldersOf(
  disk: JournalDisk,
  paths: readonly string[],
): Promise<Map<string, string>> {
  const changed = new Set(paths)
  const found = new Map([['/', '/']])
  async function find(folder: string): Promise<string> {
    if (!found.has(folder)) {
      const above = await find(parentOf(folder))
      const stays = above === parentOf(folder) && !changed.has(folder)
      found.set(folder, stays && (await disk.kindAt(folder)) === 'folder' ? folder : above)
    }
    return found.get(folder)!
  }
  const folders = new Map<string, string>()
  for (const path of changed) folders.set(path, await find(parentOf(path)))
  return folders
}
