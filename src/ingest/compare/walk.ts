import { codeOf, toFileError } from '../../formats/fault.js'
import type { Plugin } from '../../formats/plugin.js'
import { folderEntry } from '../../store/folders.js'
import type { Sink } from '../../store/sink.js'
import type { FileError } from '../../store/types.js'
import {
  childOf,
  describePath,
  nameOf,
  OWN_PREFIX,
  parentOf,
  toFull,
  type FilePath,
} from '../../util/paths.js'
import {
  isGone,
  isSameEntry,
  isTransient,
  NO_STAMP,
  toStamp,
  type Disk,
  type DiskStats,
  type EntryKind,
} from '../disk/fileSystem.js'
import { Lookup } from '../disk/lookup.js'
import { misnamed, readFault } from '../disk/readFault.js'
import type { Watcher } from '../watch/watcher.js'
import { isAncestor, restamp, type DiskIndex, type KnownFolder } from './diskIndex.js'
import type { Leftovers } from './leftovers.js'
import { markOutside } from './outside.js'
import type { PendingChanges } from './pendingChanges.js'
import type { Renames } from './renames.js'
import type { Scope } from './scope.js'

/** A file that belongs in the store, and may have changed. */
export interface Candidate {
  readonly path: FilePath
  readonly plugin: Plugin | null
  readonly isLink: boolean
  readonly isOutside: boolean
  /** An event named it, so it is read even if its times are unchanged. */
  readonly isNamed: boolean
}

interface WalkDependencies {
  readonly disk: Disk
  readonly scope: Scope
  readonly sink: Pick<Sink, 'state' | 'closed' | 'recordAt'>
  readonly diskIndex: DiskIndex
  readonly renames: Renames
  readonly pending: PendingChanges
  readonly leftovers: Leftovers
  readonly watcher: Watcher | undefined
}

const FOLDERS_AT_ONCE = 32
/** Folders that all link to each other have factorially many paths, none of which leads to a new file. */
const MAX_LINKS = 2

/**
 * The first half of every comparison with the disk: looks at some paths and all below them,
 * forgets what is gone, has each folder watched before it is listed, and finds the files.
 */
export class Walk {
  #files: Candidate[] = []
  #toList: string[] = []
  #seen = new Set<string>()
  #newFolders: string[] = []
  #lookup: Lookup

  constructor(
    private deps: WalkDependencies,
    private named: ReadonlySet<string>,
  ) {
    this.#lookup = new Lookup(deps.disk)
  }

  async run(paths: Iterable<string>, pause: () => Promise<void> | undefined): Promise<Candidate[]> {
    const { diskIndex, renames, pending, watcher, sink } = this.deps
    for (const relative of diskIndex.outermost(paths)) {
      this.#look(relative)
      await pause()
      if (sink.closed) return []
    }
    while (this.#toList.length > 0) {
      const folders = this.#toList.splice(0, FOLDERS_AT_ONCE)
      await Promise.all(
        folders.map((relative) => watcher?.watchFolder(relative, diskIndex.folder(relative)!)),
      )
      for (const relative of folders) {
        if (sink.closed) return []
        this.#list(relative)
        await pause()
      }
    }
    if (this.#seen.size > 0 && sink.state.status === 'ready') await this.#noticeLateDepartures()
    // The walk may find a folder's new name before it notices that the old one is gone.
    for (const relative of this.#newFolders) {
      const folder = diskIndex.folder(relative)
      const oldName = folder && renames.arrive(relative, folder.stamp)
      if (oldName && !diskIndex.get(oldName)) pending.release(oldName)
    }
    return this.#files
  }

  /** A listing may show a file that was moved there just now, before the event for its old name has arrived. */
  async #noticeLateDepartures(): Promise<void> {
    const { diskIndex, watcher } = this.deps
    const lookup = new Lookup(this.deps.disk)
    for (const relative of (await watcher?.upcoming()) ?? []) {
      try {
        if (relative !== '/' && diskIndex.get(relative)) lookup.kindOf(relative)
      } catch (thrown) {
        if (isGone(codeOf(thrown))) diskIndex.forget(relative)
      }
    }
  }

  #look(relative: string): void {
    const { diskIndex, scope } = this.deps
    if (relative === '/') return this.#visit(relative, undefined, undefined)
    if (scope.ignores(relative, nameOf(relative))) return diskIndex.forget(relative)
    const parent = parentOf(relative)
    try {
      restamp(this.deps.disk, diskIndex.folder(parent))
      this.#visit(relative, diskIndex.folder(parent), this.#lookup.kindOf(relative))
    } catch (thrown) {
      if (isGone(codeOf(thrown))) diskIndex.forget(relative)
      else this.#enqueue(parent)
    }
  }

  #enqueue(folder: string): void {
    if (!this.#seen.has(folder)) this.#toList.push(folder)
    this.#seen.add(folder)
  }

  #list(relative: string): void {
    const { disk, diskIndex, leftovers, pending, scope } = this.deps
    const folder = diskIndex.folder(relative)
    if (!folder) return
    let entries
    try {
      entries = disk.fs.readdirSync(toFull(disk.root, relative), { withFileTypes: true })
    } catch (thrown) {
      return this.#cannotEnter(relative, thrown)
    }
    if (scope.keepsAll) this.#putFolder(relative)
    else pending.clearFolderError(relative)

    const missing = new Set(folder.children.keys())
    const isInPlace = !folder.isOutside && folder.linksPassed === 0
    leftovers.noteListing(relative, isInPlace && entries.some(({ name }) => name.startsWith(OWN_PREFIX)))
    for (const entry of entries) {
      const child = childOf(relative, entry.name)
      if (scope.ignores(child, entry.name)) continue
      missing.delete(entry.name)
      if (entry.isFile())
        this.#visitFile(describePath(disk.root, child, relative, entry.name), false, folder.isOutside)
      else this.#visit(child, folder, entry)
    }
    for (const name of missing) diskIndex.forget(childOf(relative, name))
  }

  #cannotEnter(relative: string, thrown: unknown): void {
    const { diskIndex, pending, watcher } = this.deps
    diskIndex.forgetBelow(relative)
    const nameFault = misnamed(relative, codeOf(thrown))
    // It was removed just now, and the event for that will follow.
    if (isGone(codeOf(thrown)) && !nameFault) return pending.remove(relative)
    this.#putFolder(relative, toFileError(nameFault ?? readFault(thrown, 'folder')))
    if (isTransient(codeOf(thrown))) watcher?.poll(relative)
  }

  #putFolder(relative: string, error?: FileError): void {
    const { disk, diskIndex, pending } = this.deps
    const entry = folderEntry(disk.root, relative, error)
    pending.put(diskIndex.folder(relative)!.isOutside ? markOutside(entry) : entry)
  }

  /** The root has neither a parent nor a known kind, and is treated like a symlink. */
  #visit(relative: string, parent: KnownFolder | undefined, kind: EntryKind | undefined): void {
    const { disk, diskIndex, scope, watcher } = this.deps
    const isLink = kind?.isSymbolicLink() ?? true
    if (!isLink && kind!.isFile())
      return this.#visitFile(describePath(disk.root, relative), false, parent!.isOutside)
    if (isLink && parent && !scope.followsLinks) return diskIndex.forget(relative)

    const full = toFull(disk.root, relative)
    let stats: DiskStats | undefined
    let real = ''
    let failure: unknown
    // A link is watched before it is resolved, so that no change to it can fall in between.
    const pathWatch = isLink ? watcher?.watchPath(relative, parent?.real) : undefined
    try {
      stats = disk.fs.statSync(full)
      real = isLink ? disk.fs.realpathSync(full) : childOf(parent!.real, nameOf(relative))
    } catch (thrown) {
      failure = thrown
    }

    const isOutside = parent !== undefined && (parent.isOutside || (isLink && diskIndex.isOutside(real)))
    const linksPassed = parent ? parent.linksPassed + (isLink && !diskIndex.isOutside(real) ? 1 : 0) : 0
    const isEndless = isAncestor(real, parent) || linksPassed > MAX_LINKS
    if (real && stats!.isDirectory() && !isEndless && !scope.isTooDeep(relative)) {
      this.#visitFolder(relative, parent, { stamp: toStamp(stats!), real, isOutside, linksPassed })
    } else if (isLink && parent && (failure || stats!.isFile())) {
      this.#visitFile(describePath(disk.root, relative), true, isOutside)
    } else if (failure && (!isGone(codeOf(failure)) || misnamed(relative, codeOf(failure)))) {
      this.#visitFolder(relative, parent, { stamp: NO_STAMP, real: '', isOutside, linksPassed })
    } else {
      // Gone, a cycle, or a socket, pipe or device, which is never opened.
      diskIndex.forget(relative)
    }
    if (isLink && !diskIndex.get(relative)) diskIndex.set(relative, { kind: 'link' })
    watcher?.keepPathWatch(relative, pathWatch)
  }

  #visitFolder(
    relative: string,
    parent: KnownFolder | undefined,
    place: Pick<KnownFolder, 'stamp' | 'real' | 'isOutside' | 'linksPassed'>,
  ): void {
    const { diskIndex, renames, pending, sink } = this.deps
    const known = diskIndex.folder(relative)
    if (known) {
      if (parent && !isSameEntry(known.stamp, place.stamp)) {
        renames.depart(relative, known.stamp)
        this.#newFolders.push(relative)
      }
      Object.assign(known, place)
    } else {
      if (diskIndex.get(relative)) diskIndex.forget(relative)
      if (sink.recordAt(relative)?.kind !== 'directory') pending.release(relative)
      diskIndex.set(relative, { kind: 'directory', parent, ...place, children: new Map() })
      this.#newFolders.push(relative)
    }
    this.#enqueue(relative)
  }

  #visitFile(path: FilePath, isLink: boolean, isOutside: boolean): void {
    const { diskIndex, scope } = this.deps
    const { relative } = path
    const plugin = scope.claim(path)
    const known = diskIndex.get(relative, path.dir, path.base)
    if (known && (known.kind === 'directory' || plugin === undefined)) diskIndex.forget(relative)
    if (plugin !== undefined)
      this.#files.push({ path, plugin, isLink, isOutside, isNamed: this.named.has(relative) })
  }
}
