import { describePath, parentOf, toFull } from '../util/paths.js'
import type { Entry, FileError, Files } from './types.js'

/** By relative path: the new entry, or undefined for one that is gone. */
export type Entries = ReadonlyMap<string, Entry | undefined>

export const folderEntry = (root: string, relative: string, error?: FileError): Entry => ({
  kind: 'directory',
  path: describePath(root, relative),
  type: 'directory',
  ...(error && { error }),
})

/** Gives a folder a record while it contains one, or while its source lists it. */
export class Folders {
  #held = new Map<string, number>()
  readonly listed = new Set<string>()

  constructor(private root: string) {}

  /** Adds to a source's changes the folders that appear and go with them. */
  complete(changes: Entries, files: Files): Map<string, Entry | undefined> {
    const result = new Map<string, Entry | undefined>()
    const maybeEmpty = new Set<string>()
    const exists = (path: string, full = toFull(this.root, path)): boolean =>
      result.has(path) ? result.get(path) !== undefined : files.has(full)

    const put = (path: string, entry: Entry | undefined): void => {
      const existed = exists(path, entry?.path.full)
      result.set(path, entry)
      if (existed === Boolean(entry)) return
      const parent = entry?.path.dir ?? parentOf(path)
      const held = (this.#held.get(parent) ?? 0) + (entry ? 1 : -1)
      if (held === 0) this.#held.delete(parent)
      else this.#held.set(parent, held)
      if (held === 0) maybeEmpty.add(parent)
      else if (entry && held === 1 && !exists(parent)) put(parent, folderEntry(this.root, parent))
    }

    // Removals go first, so that a file has made way before a folder takes its name.
    for (const [path, entry] of changes) {
      if (entry) continue
      const record = files.get(toFull(this.root, path))
      if (record?.kind === 'file') put(path, undefined)
      else if (record && this.listed.delete(path)) {
        maybeEmpty.add(path)
        if (record.error) put(path, folderEntry(this.root, path))
      }
    }
    for (const [path, entry] of changes) {
      if (!entry) continue
      if (entry.kind === 'directory') this.listed.add(path)
      else if (this.listed.size > 0) this.listed.delete(path)
      put(path, entry)
    }
    // A Set's loop also visits what is added during it, so emptiness travels upwards.
    for (const path of maybeEmpty) {
      maybeEmpty.delete(path)
      if (path === '/' || this.#held.has(path) || this.listed.has(path)) continue
      if (changes.get(path)?.kind !== 'file') put(path, undefined)
    }
    return result
  }
}
