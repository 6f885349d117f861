import { Core } from '../store/core.js'
import { glob } from '../store/glob.js'
import { parentOf } from '../store/paths.js'
import { BUILT_IN_ARRAYS, derivedOptions, type DerivedOptions } from '../store/shape.js'
import type { Entry, State, Ui } from '../store/types.js'
import { NO_UI } from '../store/ui.js'
import { isEqual } from '../store/values.js'
import { fromWire, type Patch, type Snapshot } from './wire.js'

const MOST_DEPARTED = 10_000
const FIELDS = ['kind', 'stats', 'type', 'data', 'content', 'toc', 'slots', 'error'] as const

/** A store that is filled from messages. What a message does not change keeps its identity, and its `ui`. */
export class Mirror {
  readonly core: Core
  /** Records from before the last snapshot that a server still scanning has not confirmed. */
  #unconfirmed = new Set<string>()
  #departed = new Map<string, Ui>()

  constructor(options: DerivedOptions) {
    this.core = new Core({ root: '', arrays: BUILT_IN_ARRAYS, glob, ...derivedOptions(options) })
  }

  apply(message: Patch | Snapshot): void {
    const { core } = this
    const { status, progress } = message
    const patch: { -readonly [Key in keyof State]?: State[Key] } = {}
    if ('format' in message) {
      this.#unconfirmed = new Set(core.state.files.keys())
      if (!isEqual(message.arrays, core.state.shape.arrays))
        patch.shape = { ...core.state.shape, arrays: message.arrays }
    }
    if (status !== core.state.status) Object.assign(patch, { status, error: undefined })
    if (!isEqual(progress, core.state.progress)) patch.progress = progress

    const changes = new Map<string, Entry | undefined>()
    for (const path of message.removed ?? []) changes.set(path, undefined)
    for (const record of message.records) {
      this.#unconfirmed.delete(record.path)
      const entry = this.#unlessKnown(fromWire(record))
      if (entry) changes.set(record.path, entry)
      this.#makeWay(record.path, record.kind, changes)
    }
    if (status === 'ready') {
      for (const path of this.#unconfirmed) changes.set(path, undefined)
      this.#unconfirmed.clear()
    }
    this.#moveUi(message)
    core.deliver(changes, Object.keys(patch).length > 0 ? patch : undefined)
  }

  /** In a large rename, the old records may go a few messages before the new ones come. */
  #moveUi({ removed = [], moved = [] }: Patch): void {
    const { core } = this
    if (this.#departed.size > MOST_DEPARTED) this.#departed.clear()
    for (const [from, to] of moved) {
      const ui = core.recordAt(from)?.ui ?? this.#departed.get(from)
      if (ui && ui !== NO_UI) core.heldUi.set(to, ui)
      if (core.recordAt(to)?.kind === 'directory') core.renames.set(to, from)
    }
    for (let path of removed) {
      for (; path !== '/'; path = parentOf(path)) {
        const ui = core.recordAt(path)?.ui
        if (ui && ui !== NO_UI) this.#departed.set(path, ui)
        else if (ui) this.#departed.delete(path)
      }
    }
  }

  #unlessKnown(entry: Entry): Entry | undefined {
    const { relative } = entry.path
    const known = this.core.recordAt(relative)
    if (!known || (entry.kind === 'directory' && !this.core.isListed(relative))) return entry
    const same = FIELDS.filter((field) => isEqual(known[field], entry[field]))
    if (same.length === FIELDS.length) return undefined
    return same.includes('data') && 'data' in entry ? { ...entry, data: known.data } : entry
  }

  /** A file cannot share its name with an unconfirmed folder, nor lie below an unconfirmed file. */
  #makeWay(path: string, kind: Entry['kind'], changes: Map<string, Entry | undefined>): void {
    const drop = (stale: string): unknown => this.#unconfirmed.delete(stale) && changes.set(stale, undefined)
    if (this.#unconfirmed.size === 0) return
    if (kind === 'file' && this.core.recordAt(path)?.kind === 'directory') {
      for (const stale of this.#unconfirmed) if (stale.startsWith(`${path}/`)) drop(stale)
    }
    for (let end = path.indexOf('/', 1); end > 0; end = path.indexOf('/', end + 1)) {
      if (this.core.recordAt(path.slice(0, end))?.kind === 'file') drop(path.slice(0, end))
    }
  }
}
