import { folderEntry } from '../store/folders.js'
import { childOf, describePath, nameOf, parentOf, toFull } from '../store/paths.js'
import type { FileError, FilePath } from '../store/types.js'
import { codeOf, misnamed, readFault, toFileError } from './fault.js'
import { identityOf, isGone, isTransient, type DiskStats, type EntryKind } from './fileSystem.js'
import type { KnownFolder } from './ledger.js'
import { Lookup } from './lookup.js'
import type { Parts } from './parts.js'
import type { Plugin } from './plugin.js'

/** A file that belongs in the store, and may have changed. */
export interface Candidate {
  readonly path: FilePath
  readonly plugin: Plugin | null
  readonly isLink: boolean
  /** An event named it, so it is read whatever its times say. */
  readonly isNamed: boolean
}

const FOLDERS_AT_ONCE = 32
/** Folders that all link to each other have factorially many paths, none of which leads to a new file. */
const MOST_DETOURS = 2

/**
 * The first half of every comparison with the disk: looks at some paths and all below them,
 * forgets what is gone, has each folder watched before it is listed, and finds the files.
 */
export class Survey {
  #files: Candidate[] = []
  #toList: string[] = []
  #seen = new Set<string>()
  #newFolders: string[] = []
  #lookup: Lookup

  constructor(
    private parts: Parts,
    private named: ReadonlySet<string>,
  ) {
    this.#lookup = new Lookup(parts.host)
  }

  async run(paths: Iterable<string>, pause: () => Promise<void> | undefined): Promise<Candidate[]> {
    const { ledger, watcher, core } = this.parts
    for (const relative of this.#outermost(paths)) {
      this.#look(relative)
      await pause()
      if (core.closed) return []
    }
    while (this.#toList.length > 0) {
      const folders = this.#toList.splice(0, FOLDERS_AT_ONCE)
      await Promise.all(folders.map((relative) => watcher?.watchFolder(relative, ledger.folder(relative)!)))
      for (const relative of folders) {
        if (core.closed) return []
        this.#list(relative)
        await pause()
      }
    }
    if (this.#seen.size > 0 && core.state.status === 'ready') await this.#noticeLateDepartures()
    // Only now is it known what has vanished.
    for (const relative of this.#newFolders) {
      const folder = ledger.folder(relative)
      const oldName = folder && ledger.followRename(() => folder.identity, relative)
      if (oldName) ledger.finishRename(oldName)
    }
    return this.#files
  }

  /** A listing may show a file that was moved there just now. The event for its old name is still on its way. */
  async #noticeLateDepartures(): Promise<void> {
    const { ledger, watcher } = this.parts
    const lookup = new Lookup(this.parts.host)
    for (const relative of (await watcher?.upcoming()) ?? []) {
      try {
        if (relative !== '/' && ledger.get(relative)) lookup.kindOf(relative)
      } catch (thrown) {
        if (isGone(codeOf(thrown))) ledger.forget(relative)
      }
    }
  }

  /** A path in an unknown folder stands for that folder, and a folder for everything in it. */
  #outermost(paths: Iterable<string>): string[] {
    const all = new Set<string>()
    for (let path of paths) {
      while (path !== '/' && !this.parts.ledger.folder(parentOf(path))) path = parentOf(path)
      all.add(path)
    }
    return [...all].filter((path) => {
      while (path !== '/') if (all.has((path = parentOf(path)))) return false
      return true
    })
  }

  #look(relative: string): void {
    const { ledger, scope } = this.parts
    if (relative === '/') return this.#visit(relative, undefined, undefined)
    if (scope.ignores(relative, nameOf(relative))) return ledger.forget(relative)
    const parent = parentOf(relative)
    try {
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
    const { host, ledger, outbox, scope, settings } = this.parts
    const folder = ledger.folder(relative)
    if (!folder) return
    let entries
    try {
      entries = host.fs.readdirSync(toFull(host.root, relative), { withFileTypes: true })
    } catch (thrown) {
      return this.#cannotEnter(relative, thrown)
    }
    if (settings.all) this.#putFolder(relative)
    else outbox.clearFolderError(relative)

    const missing = new Set(folder.children.keys())
    for (const entry of entries) {
      const child = childOf(relative, entry.name)
      if (scope.ignores(child, entry.name)) continue
      missing.delete(entry.name)
      if (entry.isFile())
        this.#visitFile(describePath(host.root, child, relative, entry.name), false, folder.real)
      else this.#visit(child, folder, entry)
    }
    for (const name of missing) ledger.forget(childOf(relative, name))
  }

  #cannotEnter(relative: string, thrown: unknown): void {
    const { ledger, outbox, watcher } = this.parts
    ledger.forgetBelow(relative)
    const nameFault = misnamed(relative, codeOf(thrown))
    // It went just now, and the event that says so is on its way.
    if (isGone(codeOf(thrown)) && !nameFault) return outbox.remove(relative)
    this.#putFolder(relative, toFileError(nameFault ?? readFault(thrown, 'folder')))
    if (isTransient(codeOf(thrown))) watcher?.poll(relative)
  }

  #putFolder(relative: string, error?: FileError): void {
    const { host, ledger, outbox, core } = this.parts
    const entry = folderEntry(host.root, relative, error)
    if (ledger.isOutside(ledger.folder(relative)!.real)) core.outside.add(entry.path)
    outbox.put(entry)
  }

  /** The root has neither a parent nor a known kind, and is treated like a symlink. */
  #visit(relative: string, parent: KnownFolder | undefined, kind: EntryKind | undefined): void {
    const { host, ledger, scope, settings, watcher } = this.parts
    const isLink = kind?.isSymbolicLink() ?? true
    if (!isLink && kind!.isFile())
      return this.#visitFile(describePath(host.root, relative), false, parent!.real)
    if (isLink && parent && settings.chokidar?.followSymlinks === false) return ledger.forget(relative)

    const full = toFull(host.root, relative)
    let stats: DiskStats | undefined
    let real = ''
    let failure: unknown
    // The way is watched before it is walked, so that no change to it can fall in between.
    const trail = isLink ? watcher?.trace(relative, parent?.real) : undefined
    try {
      stats = host.fs.statSync(full)
      real = isLink ? host.fs.realpathSync(full) : childOf(parent!.real, nameOf(relative))
    } catch (thrown) {
      failure = thrown
    }

    const detours = parent ? parent.detours + (isLink && !ledger.isOutside(real) ? 1 : 0) : 0
    const isEndless = isAncestor(real, parent) || detours > MOST_DETOURS
    if (real && stats!.isDirectory() && !isEndless && !scope.isTooDeep(relative)) {
      this.#visitFolder(relative, parent, { identity: identityOf(stats!), real, detours })
    } else if (isLink && parent && (failure || stats!.isFile())) {
      this.#visitFile(describePath(host.root, relative), true, real || parent.real)
    } else if (failure && (!isGone(codeOf(failure)) || misnamed(relative, codeOf(failure)))) {
      this.#visitFolder(relative, parent, { identity: '', real: '', detours })
    } else {
      // Gone, a cycle, or a socket, pipe or device, which is never opened.
      ledger.forget(relative)
    }
    if (isLink && !ledger.get(relative)) ledger.set(relative, { kind: 'link' })
    watcher?.keepTrail(relative, trail)
  }

  #visitFolder(
    relative: string,
    parent: KnownFolder | undefined,
    place: Pick<KnownFolder, 'identity' | 'real' | 'detours'>,
  ): void {
    const { ledger, outbox, core } = this.parts
    const known = ledger.folder(relative)
    if (known) {
      if (parent && known.identity !== place.identity) {
        ledger.noteDeparture(relative, known.identity)
        this.#newFolders.push(relative)
      }
      Object.assign(known, place)
    } else {
      if (ledger.get(relative)) ledger.forget(relative)
      if (core.recordAt(relative)?.kind !== 'directory') outbox.release(relative)
      ledger.set(relative, { kind: 'directory', parent, ...place, children: new Map() })
      this.#newFolders.push(relative)
    }
    this.#enqueue(relative)
  }

  #visitFile(path: FilePath, isLink: boolean, real: string): void {
    const { ledger, scope, core } = this.parts
    const { relative } = path
    if (ledger.isOutside(real)) core.outside.add(path)
    const plugin = scope.claim(path)
    const known = ledger.get(relative, path.dir, path.base)
    if (known && (known.kind === 'directory' || plugin === undefined)) ledger.forget(relative)
    if (plugin !== undefined) this.#files.push({ path, plugin, isLink, isNamed: this.named.has(relative) })
  }
}

function isAncestor(real: string, folder: KnownFolder | undefined): boolean {
  return folder !== undefined && (folder.real === real || isAncestor(real, folder.parent))
}
