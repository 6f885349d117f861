import type { Core } from '../store/core.js'
import { childOf, nameOf, parentOf } from '../store/paths.js'
import type { Ui } from '../store/types.js'
import { NO_UI } from '../store/ui.js'
import { identityOf, type DiskStats } from './fileSystem.js'
import type { Outbox } from './outbox.js'

export interface KnownFolder {
  readonly kind: 'directory'
  readonly parent: KnownFolder | undefined
  identity: string
  real: string
  /** How many links to other folders of the root lie on the way to it. */
  detours: number
  /** The known entries in it, by name. */
  readonly children: Map<string, Known>
}

export type Stamp = Pick<DiskStats, 'dev' | 'ino' | 'size' | 'mtimeMs' | 'ctimeMs' | 'birthtimeMs'>

/** One reading of a file. The result of a slow parse counts only while its reading is still the known one. */
export interface KnownFile extends Stamp {
  readonly kind: 'file'
  /** False when equal times would not prove equal content, or the file could not be read. */
  trusted: boolean
}

/** A symlink without a record, which is followed in case it comes to lead somewhere. */
export interface KnownLink {
  readonly kind: 'link'
}

export type Known = KnownFolder | KnownFile | KnownLink

interface Departure {
  readonly relative: string
  readonly ui: Ui
}

export const isSameStamp = (a: Stamp, b: Stamp): boolean =>
  a.ctimeMs === b.ctimeMs &&
  a.mtimeMs === b.mtimeMs &&
  a.size === b.size &&
  a.ino === b.ino &&
  a.dev === b.dev

/** What ingestion last saw on the disk. Unlike the store, it knows inodes, and knows them at once. */
export class Ledger {
  #root: Known | undefined
  #folders = new Map<string, KnownFolder>()
  /** Entries that have just vanished, by identity, in case they turn up under another name. */
  #departed = new Map<string, Departure>()
  /** Entries of unknown origin, by identity: in a swap, one is seen at its new name before it is missed at the old. */
  #arrived = new Map<string, string>()

  constructor(
    private core: Core,
    private outbox: Outbox,
    private onForget: (relative: string) => void,
  ) {}

  get(relative: string, dir = parentOf(relative), base = nameOf(relative)): Known | undefined {
    return base === '' ? this.#root : this.#folders.get(dir)?.children.get(base)
  }

  folder(relative: string): KnownFolder | undefined {
    return this.#folders.get(relative)
  }

  /** Whether a real path lies outside the root. */
  isOutside(real: string): boolean {
    const top = this.folder('/')?.real ?? '/'
    return (
      real !== '' &&
      real !== top &&
      !(real.startsWith(top) && (top.endsWith('/') || real[top.length] === '/'))
    )
  }

  set(relative: string, known: Known, dir = parentOf(relative), base = nameOf(relative)): void {
    if (known.kind === 'directory') this.#folders.set(relative, known)
    if (base === '') this.#root = known
    else this.#folders.get(dir)?.children.set(base, known)
  }

  /** The entry, and all below it, is gone from the disk. */
  forget(relative: string): void {
    const known = this.get(relative)
    this.onForget(relative)
    if (!known) return
    this.forgetBelow(relative)
    this.#folders.delete(relative)
    if (relative === '/') this.#root = undefined
    else this.folder(parentOf(relative))?.children.delete(nameOf(relative))
    if (known.kind === 'link') return
    this.noteDeparture(relative, known.kind === 'file' ? identityOf(known) : known.identity)
    this.outbox.remove(relative)
  }

  forgetBelow(relative: string): void {
    for (const name of this.folder(relative)?.children.keys() ?? []) this.forget(childOf(relative, name))
  }

  noteDeparture(relative: string, identity: string): void {
    const { heldUi, recordAt, renames } = this.core
    // It may be leaving a name at which its record has yet to arrive.
    const ui = heldUi.get(relative) ?? recordAt(relative)?.ui
    if (!ui || relative === '/' || identity === '') return
    const departure = { relative: renames.get(relative) ?? relative, ui }
    const newName = this.#arrived.get(identity)
    if (newName !== undefined && newName !== relative) this.#move(departure, newName)
    else this.#departed.set(identity, departure)
  }

  /** If a new entry is one that vanished, it gets that one's `ui`. Gives its old path. */
  followRename(identify: () => string, relative: string): string | undefined {
    if (this.#departed.size === 0) return undefined
    const identity = identify()
    const old = this.#departed.get(identity) ?? this.#beforeMove(relative)
    if (!old) this.#arrived.set(identity, relative)
    this.#departed.delete(identity)
    if (!old || old.relative === relative) return undefined
    this.#move(old, relative)
    return old.relative
  }

  /** The entries that have been read so far are in the store, where a late departure cannot reach them. */
  forgetArrivals(): void {
    this.#arrived.clear()
  }

  #move(old: Departure, relative: string): void {
    const { core } = this
    core.renames.set(relative, old.relative)
    if (old.ui !== NO_UI) core.heldUi.set(relative, old.ui)
    // If its parse is slow, the folders above it may be without a file, and so without a record, for a moment.
    for (let folder = parentOf(relative); folder !== '/'; folder = parentOf(folder)) {
      const ui = core.heldUi.get(folder) ?? core.recordAt(folder)?.ui
      if (ui && ui !== NO_UI) core.heldUi.set(folder, ui)
    }
  }

  /** An entry that was saved anew while its folder moved has another identity, but the same name. */
  #beforeMove(relative: string): Departure | undefined {
    const folder = this.core.renames.get(parentOf(relative))
    if (folder === undefined || this.core.recordAt(relative)) return undefined
    const before = childOf(folder, nameOf(relative))
    const ui = this.core.recordAt(before)?.ui
    return ui && { relative: before, ui }
  }

  /** A record that was renamed need not wait to go. */
  finishRename(oldPath: string): void {
    if (!this.get(oldPath)) this.outbox.release(oldPath)
  }

  /** Nothing is under way, so no rename is left to follow. */
  rest(): void {
    this.#departed.clear()
    this.core.renames.clear()
    this.core.heldUi.clear()
  }
}
