import { DELIVERED_FIELDS } from '../../store/fields.js'
import { BUILT_IN_ARRAYS, type Shape } from '../../store/shape.js'
import type { Batch, Renamed, Sink } from '../../store/sink.js'
import type { Entry, Ui } from '../../store/types.js'
import { NO_UI } from '../../store/ui.js'
import { parentOf } from '../../util/paths.js'
import { isEqual } from '../../util/values.js'
import { fromWire, type Patch, type Snapshot } from '../wire.js'

const MAX_DEPARTED = 10_000
/** Each message brings a new `path` object, which is always equal. */
const FIELDS = DELIVERED_FIELDS.filter((field) => field !== 'path')

export const mirrorShape = (options: Partial<Shape>): Shape => ({
  root: '',
  arrays: BUILT_IN_ARRAYS,
  ...options,
})

/** Turns messages into batches. What a message does not change keeps its identity, and its `ui`. */
export class Mirror {
  /** Records from before the last snapshot that a server still scanning has not confirmed. */
  #unconfirmed = new Set<string>()
  #departed = new Map<string, Ui>()

  constructor(private sink: Sink) {}

  start = this.apply

  apply(message: Patch | Snapshot): undefined {
    const { sink } = this
    const { status, progress, about } = message
    const patch: { -readonly [Key in keyof Batch]: Batch[Key] } = {}
    if ('format' in message) {
      this.#unconfirmed = new Set(sink.state.files.keys())
      if (!isEqual(message.arrays, sink.state.shape.arrays))
        patch.shape = { ...sink.state.shape, arrays: message.arrays }
    }
    if (status !== sink.state.status) Object.assign(patch, { status, error: undefined })
    if (!isEqual(progress, sink.state.progress)) patch.progress = progress
    if (!isEqual(about, sink.state.about)) patch.about = about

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
    sink.deliver({ changes, moves: this.#movesIn(message), ...patch })
  }

  /** In a large rename, the old records may go a few messages before the new ones come. */
  #movesIn({ removed = [], moved = [] }: Patch): Renamed {
    const { sink } = this
    if (this.#departed.size > MAX_DEPARTED) this.#departed.clear()
    const moves = new Map(
      moved.map(([from, to]) => [
        to,
        { from, ui: sink.recordAt(from)?.ui ?? this.#departed.get(from) ?? NO_UI },
      ]),
    )
    for (let path of removed) {
      for (; path !== '/'; path = parentOf(path)) {
        const ui = sink.recordAt(path)?.ui
        if (ui && ui !== NO_UI) this.#departed.set(path, ui)
        else if (ui) this.#departed.delete(path)
      }
    }
    return moves
  }

  #unlessKnown(entry: Entry): Entry | undefined {
    const { relative } = entry.path
    const known = this.sink.recordAt(relative)
    if (!known || (entry.kind === 'directory' && !this.sink.isListed(relative))) return entry
    const same = FIELDS.filter((field) => isEqual(known[field], entry[field]))
    if (same.length === FIELDS.length) return undefined
    return {
      ...entry,
      ...Object.fromEntries(same.filter((field) => field in entry).map((field) => [field, known[field]])),
    }
  }

  /** A file cannot share its name with an unconfirmed folder, or be below an unconfirmed file. */
  #makeWay(path: string, kind: Entry['kind'], changes: Map<string, Entry | undefined>): void {
    const drop = (stale: string): unknown => this.#unconfirmed.delete(stale) && changes.set(stale, undefined)
    if (this.#unconfirmed.size === 0) return
    if (kind === 'file' && this.sink.recordAt(path)?.kind === 'directory') {
      for (const stale of this.#unconfirmed) if (stale.startsWith(`${path}/`)) drop(stale)
    }
    for (let end = path.indexOf('/', 1); end > 0; end = path.indexOf('/', end + 1)) {
      if (this.sink.recordAt(path.slice(0, end))?.kind === 'file') drop(path.slice(0, end))
    }
  }
}
