import { childOf, isAtOrBelow, nameOf, parentOf } from '../../util/paths.js'
import type { Matcher } from '../../util/pattern.js'
import type { FileStats } from '../../store/types.js'
import { mayLackBirthtime, toStamp, type Disk, type Stamp } from '../disk/fileSystem.js'

export interface KnownFolder {
  readonly kind: 'directory'
  readonly parent: KnownFolder | undefined
  stamp: Stamp
  real: string
  /** Its path leaves the root through a symlink, even if it then comes back. */
  isOutside: boolean
  /** How many symlinks to other folders of the root its path passes through. */
  linksPassed: number
  /** The known entries in it, by name. */
  readonly children: Map<string, Known>
}

/** One read of a file. The result of a slow parse is used only if this is still the latest read. */
export interface KnownFile extends Stamp {
  readonly kind: 'file'
  /** False when equal times would not prove equal content, or the file could not be read. */
  trusted: boolean
  /** A record that has this same object came from this read. */
  readonly stats?: FileStats
  /** The option `filter` has rejected it. */
  isFilteredOut?: boolean
}

/** A symlink without a record, which is followed in case it comes to lead somewhere. */
export interface KnownLink {
  readonly kind: 'link'
}

export type Known = KnownFolder | KnownFile | KnownLink

/** What ingestion last saw on the disk. Unlike the store, it has inodes, and is updated without delay. */
export class DiskIndex {
  #root: Known | undefined
  #folders = new Map<string, KnownFolder>()

  /** `onForget` is called for each path that is gone, deepest first, with its old entry. */
  constructor(private onForget: (relative: string, known: Known | undefined) => void) {}

  get(relative: string, dir = parentOf(relative), base = nameOf(relative)): Known | undefined {
    return base === '' ? this.#root : this.#folders.get(dir)?.children.get(base)
  }

  folder(relative: string): KnownFolder | undefined {
    return this.#folders.get(relative)
  }

  /** Where the folders are, behind any symlinks. */
  realFolders = (): string[] => Array.from(this.#folders.values(), ({ real }) => real).filter(Boolean)

  isFilteredOut(relative: string): boolean {
    const known = this.get(relative)
    return known?.kind === 'file' && known.isFilteredOut === true
  }

  findFile(matches: Matcher): string | undefined {
    for (const [folder, { children }] of this.#folders) {
      for (const [name, { kind }] of children)
        if (kind === 'file' && matches(childOf(folder, name))) return childOf(folder, name)
    }
    return undefined
  }

  /**
   * Reduces paths to the outermost ones: a path in an unknown folder becomes that folder, which covers all below it.
   */
  outermost(paths: Iterable<string>): string[] {
    const all = new Set<string>()
    for (let path of paths) {
      while (path !== '/' && !this.folder(parentOf(path))) path = parentOf(path)
      all.add(path)
    }
    return [...all].filter((path) => {
      while (path !== '/') if (all.has((path = parentOf(path)))) return false
      return true
    })
  }

  /** Whether a real path lies outside the root. */
  isOutside(real: string): boolean {
    return real !== '' && !isAtOrBelow(real, this.folder('/')?.real ?? '/')
  }

  set(relative: string, known: Known, dir = parentOf(relative), base = nameOf(relative)): void {
    if (known.kind === 'directory') this.#folders.set(relative, known)
    if (base === '') this.#root = known
    else this.#folders.get(dir)?.children.set(base, known)
  }

  /** The entry, and all below it, is gone from the disk. */
  forget(relative: string): void {
    const known = this.get(relative)
    if (!known) return this.onForget(relative, undefined)
    this.forgetBelow(relative)
    this.#folders.delete(relative)
    if (relative === '/') this.#root = undefined
    else this.folder(parentOf(relative))?.children.delete(nameOf(relative))
    this.onForget(relative, known)
  }

  forgetBelow(relative: string): void {
    for (const name of this.folder(relative)?.children.keys() ?? []) this.forget(childOf(relative, name))
  }
}

export function isAncestor(real: string, folder: KnownFolder | undefined): boolean {
  return folder !== undefined && (folder.real === real || isAncestor(real, folder.parent))
}

/** Without a birth time a folder is known by its mtime, which changes with its entries. */
export function restamp({ fs }: Disk, folder: KnownFolder | undefined): void {
  if (!folder?.real || !mayLackBirthtime(folder.stamp)) return
  const stats = fs.statSync(folder.real)
  if (stats.ino === folder.stamp.ino && mayLackBirthtime(stats)) folder.stamp = toStamp(stats)
}
