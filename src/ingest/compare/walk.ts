import { codeOf, toFileError } from '../../formats/fault.js'
import type { Plugin } from '../../formats/plugin.js'
import type { Sink } from '../../store/feed.js'
import { folderEntry } from '../../store/folders.js'
import { childOf, describePath, nameOf, parentOf, toFull } from '../../store/paths.js'
import type { FileError, FilePath } from '../../store/types.js'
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
import { isAncestor, restamp, type KnownFolder, type Ledger } from './diskIndex.js'
import type { Outbox } from './pendingChanges.js'
import type { Renames } from './renames.js'
import type { Scope } from './scope.js'

/** A file that belongs in the store, and may have changed. */
export interface Candidate {
  readonly path: FilePath
  readonly plugin: Plugin | null
  readonly isLink: boolean
  readonly isOutside: boolean
  /** An event named it, so it is read whatever its times say. */
  readonly isNamed: boolean
}

interface WalkNeeds {
  readonly disk: Disk
  readonly scope: Scope
  readonly sink: Pick<Sink, 'state' | 'closed' | 'recordAt'>
  readonly ledger: Ledger
  readonly renames: Renames
  readonly outbox: Outbox
  readonly watcher: Watcher | undefined
}

const FOLDERS_AT_ONCE = 32
/** Folders that all link to each other have factorially many paths, none of which leads to a new file. */
const MOST_LINKS = 2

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
    private needs: WalkNeeds,
    private named: ReadonlySet<string>,
  ) {
    this.#lookup = new Lookup(needs.disk)
  }

  async run(paths: Iterable<string>, pause: () => Promise<void> | undefined): Promise<Candidate[]> {
    const { ledger, renames, outbox, watcher, sink } = this.needs
    for (const relative of ledger.outermost(paths)) {
      this.#look(relative)
      await pause()
      if (sink.closed) return []
    }
    while (this.#toList.length > 0) {
      const folders = this.#toList.splice(0, FOLDERS_AT_ONCE)
      await Promise.all(folders.map((relative) => watcher?.watchFolder(relative, ledger.folder(relative)!)))
      for (const relative of folders) {
        if (sink.closed) return []
        this.#list(relative)
        await pause()
      }
    }
    if (this.#seen.size > 0 && sink.state.status === 'ready') await this.#noticeLateDepartures()
    // A folder's old name may be missed later in the walk than its new name is found.
    for (const relative of this.#newFolders) {
      const folder = ledger.folder(relative)
      const oldName = folder && renames.arrive(relative, folder.stamp)
      if (oldName && !ledger.get(oldName)) outbox.release(oldName)
    }
    return this.#files
  }

  /** A listing may show a file that was moved there just now. The event for its old name is still on its way. */
  async #noticeLateDepartures(): Promise<void> {
    const { ledger, watcher } = this.needs
    const lookup = new Lookup(this.needs.disk)
    for (const relative of (await watcher?.upcoming()) ?? []) {
      try {
        if (relative !== '/' && ledger.get(relative)) lookup.kindOf(relative)
      } catch (thrown) {
        if (isGone(codeOf(thrown))) ledger.forget(relative)
      }
    }
  }

  #look(relative: string): void {
    const { ledger, scope } = this.needs
    if (relative === '/') return this.#visit(relative, undefined, undefined)
    if (scope.ignores(relative, nameOf(relative))) return ledger.forget(relative)
    const parent = parentOf(relative)
    try {
      restamp(this.needs.disk, ledger.folder(parent))
      this.#visit(relative, ledger.folder(parent), this.#lookup.kindOf(relative))
    } catch (thrown) {
      if (isGone(codeOf(thrown))) ledger.forget(relative)
      else this.#enqueue(parent)
    }
  }

  #enqueue(folder: string): void {
    if (!this.#seen.has(folder)) this.#toList.push(folder)
    this.#seen.add(folder)
  }

  #list(relative: string): void {
    const { disk, ledger, outbox, scope } = this.needs
    const folder = ledger.folder(relative)
    if (!folder) return
    let entries
    try {
      entries = disk.fs.readdirSync(toFull(disk.root, relative), { withFileTypes: true })
    } catch (thrown) {
      return this.#cannotEnter(relative, thrown)
    }
    if (scope.keepsAll) this.#putFolder(relative)
    else outbox.clearFolderError(relative)

    const missing = new Set(folder.children.keys())
    for (const entry of entries) {
      const child = childOf(relative, entry.name)
      if (scope.ignores(child, entry.name)) continue
      missing.delete(entry.name)
      if (entry.isFile())
        this.#visitFile(describePath(disk.root, child, relative, entry.name), false, folder.isOutside)
      else this.#visit(child, folder, entry)
    }
    for (const name of missing) ledger.forget(childOf(relative, name))
  }

  #cannotEnter(relative: string, thrown: unknown): void {
    const { ledger, outbox, watcher } = this.needs
    ledger.forgetBelow(relative)
    const nameFault = misnamed(relative, codeOf(thrown))
    // It went just now, and the event that says so is on its way.
    if (isGone(codeOf(thrown)) && !nameFault) return outbox.remove(relative)
    this.#putFolder(relative, toFileError(nameFault ?? readFault(thrown, 'folder')))
    if (isTransient(codeOf(thrown))) watcher?.poll(relative)
  }

  #putFolder(relative: string, error?: FileError): void {
    const { disk, ledger, outbox } = this.needs
    const entry = folderEntry(disk.root, relative, error)
    outbox.put(ledger.folder(relative)!.isOutside ? { ...entry, isOutside: true } : entry)
  }

  /** The root has neither a parent nor a known kind, and is treated like a symlink. */
  #visit(relative: string, parent: KnownFolder | undefined, kind: EntryKind | undefined): void {
    const { disk, ledger, scope, watcher } = this.needs
    const isLink = kind?.isSymbolicLink() ?? true
    if (!isLink && kind!.isFile())
      return this.#visitFile(describePath(disk.root, relative), false, parent!.isOutside)
    if (isLink && parent && !scope.followsLinks) return ledger.forget(relative)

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

    const isOutside = parent !== undefined && (parent.isOutside || (isLink && ledger.isOutside(real)))
    const linksPassed = parent ? parent.linksPassed + (isLink && !ledger.isOutside(real) ? 1 : 0) : 0
    const isEndless = isAncestor(real, parent) || linksPassed > MOST_LINKS
    if (real && stats!.isDirectory() && !isEndless && !scope.isTooDeep(relative)) {
      this.#visitFolder(relative, parent, { stamp: toStamp(stats!), real, isOutside, linksPassed })
    } else if (isLink && parent && (failure || stats!.isFile())) {
      this.#visitFile(describePath(disk.root, relative), true, isOutside)
    } else if (failure && (!isGone(codeOf(failure)) || misnamed(relative, codeOf(failure)))) {
      this.#visitFolder(relative, parent, { stamp: NO_STAMP, real: '', isOutside, linksPassed })
    } else {
      // Gone, a cycle, or a socket, pipe or device, which is never opened.
      ledger.forget(relative)
    }
    if (isLink && !ledger.get(relative)) ledger.set(relative, { kind: 'link' })
    watcher?.keepPathWatch(relative, pathWatch)
  }

  #visitFolder(
    relative: string,
    parent: KnownFolder | undefined,
    place: Pick<KnownFolder, 'stamp' | 'real' | 'isOutside' | 'linksPassed'>,
  ): void {
    const { ledger, renames, outbox, sink } = this.needs
    const known = ledger.folder(relative)
    if (known) {
      if (parent && !isSameEntry(known.stamp, place.stamp)) {
        renames.depart(relative, known.stamp)
        this.#newFolders.push(relative)
      }
      Object.assign(known, place)
    } else {
      if (ledger.get(relative)) ledger.forget(relative)
      if (sink.recordAt(relative)?.kind !== 'directory') outbox.release(relative)
      ledger.set(relative, { kind: 'directory', parent, ...place, children: new Map() })
      this.#newFolders.push(relative)
    }
    this.#enqueue(relative)
  }

  #visitFile(path: FilePath, isLink: boolean, isOutside: boolean): void {
    const { ledger, scope } = this.needs
    const { relative } = path
    const plugin = scope.claim(path)
    const known = ledger.get(relative, path.dir, path.base)
    if (known && (known.kind === 'directory' || plugin === undefined)) ledger.forget(relative)
    if (plugin !== undefined)
      this.#files.push({
        path,
        plugin,
        isLink,
        isOutside,
        isNamed: this.named.has(relative),
      })
  }
}
