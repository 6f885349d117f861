import { shareFields, VALUE_FIELDS } from '../../store/fields.js'
import type { Sink } from '../../store/sink.js'
import type { Entry } from '../../store/types.js'
import { parentOf, toFull } from '../../util/paths.js'
import { isEqual } from '../../util/values.js'
import { isOutside, markOutside } from './outside.js'

interface Held {
  readonly entry: Entry | undefined
  /** While this changes, the file is still being written, and its wait starts again. */
  readonly version: string
  readonly due: number
}

/** Changes that have not been committed yet. A missing, empty or broken file waits here for `settleMs`. */
export class PendingChanges {
  /** Whether any entry has ever come from outside the root. */
  hasOutside = false
  #ready = new Map<string, Entry | undefined>()
  #held = new Map<string, Held>()

  constructor(
    private sink: Sink,
    private settleMs: number,
  ) {}

  /** An entry that must wait comes with the `version` of the file that it was read from. */
  put(entry: Entry, version?: string): void {
    const { relative } = entry.path
    const last = this.#last(relative, entry.path.full)
    const isComparable =
      entry.kind === 'file'
        ? last?.kind === 'file'
        : this.sink.isListed(relative) || this.#ready.has(relative)
    const wasOutside = last !== undefined && isOutside(last)
    const next = last && isComparable && entry.kind === 'file' ? carryOver(last, entry) : entry
    // A broken file still shows its last good value, wherever that came from.
    if (entry.error && wasOutside) markOutside(next)
    this.hasOutside ||= isOutside(next)
    const isSame = last && isComparable && hasSameFields(last, next) && wasOutside === isOutside(next)
    if (isSame) this.#held.delete(relative)
    else if (version !== undefined) this.#hold(relative, next, version)
    else this.#pass(relative, next)
  }

  remove(relative: string): void {
    if (this.sink.recordAt(relative)) return this.#hold(relative, undefined, 'gone')
    this.#held.delete(relative)
    this.#ready.delete(relative)
  }

  /** Removes a record without waiting. */
  drop(relative: string): void {
    this.#pass(relative, undefined)
  }

  /** A folder that can be read again loses the record that held its error. */
  clearFolderError(relative: string): void {
    const last = this.#last(relative)
    if (last?.kind === 'directory' && last.error) this.#pass(relative, undefined)
  }

  /**
   * Drops the pending change for an older version of a file. If this file replaced a folder, that removal stays
   * pending.
   */
  withdraw(relative: string, version: () => string): void {
    const held = this.#held.get(relative)
    if (held && held.version !== version() && this.sink.recordAt(relative)?.kind !== 'directory')
      this.#held.delete(relative)
  }

  isHolding(relative: string): boolean {
    return this.#held.has(relative)
  }

  /** Ends the wait of one path. */
  release(relative: string): void {
    const held = this.#held.get(relative)
    if (held) this.#pass(relative, held.entry)
  }

  /** Ends the waits at and below these paths. */
  releaseAround(paths: ReadonlySet<string>): void {
    for (const held of [...this.#held.keys()]) {
      let path = held
      while (path !== '/' && !paths.has(path)) path = parentOf(path)
      if (paths.has(path)) this.release(held)
    }
  }

  /** Ends the waits that were over by `time`. */
  releaseDue(time: number): void {
    for (const relative of this.due(time)) this.release(relative)
  }

  due(time: number): string[] {
    return [...this.#held].filter(([, held]) => held.due <= time).map(([relative]) => relative)
  }

  /** When the first wait ends; Infinity when nothing waits. */
  get nextDue(): number {
    // Held entries are in the order of their arrival, and all wait equally long.
    for (const held of this.#held.values()) return held.due
    return Infinity
  }

  take(): Map<string, Entry | undefined> {
    const changes = this.#ready
    this.#ready = new Map()
    return changes
  }

  #last(relative: string, full = toFull(this.sink.state.shape.root, relative)): Entry | undefined {
    return this.#ready.has(relative) ? this.#ready.get(relative) : this.sink.state.files.get(full)
  }

  #hold(relative: string, entry: Entry | undefined, version: string): void {
    const held = this.#held.get(relative)
    if (held?.version !== version) this.#held.delete(relative)
    const due = held?.version === version ? held.due : performance.now() + this.settleMs
    this.#held.set(relative, { entry, version, due })
  }

  #pass(relative: string, entry: Entry | undefined): void {
    this.#held.delete(relative)
    if (this.#held.size > 0 && entry?.kind === 'file' && this.sink.recordAt(relative)?.kind === 'directory') {
      for (const path of this.#held.keys()) if (path.startsWith(`${relative}/`)) this.release(path)
    }
    this.#ready.set(relative, entry)
  }
}

/** A broken file keeps its last good value, and an unchanged value keeps its identity. */
export function carryOver(last: Entry, entry: Entry): Entry {
  if (entry.error && last.type !== 'unknown') {
    const { ui: _ui, warnings: _warnings, ...good } = last as Entry & { ui?: unknown }
    return { ...good, path: entry.path, stats: entry.stats, error: entry.error }
  }
  const next = { ...entry }
  for (const field of VALUE_FIELDS) {
    if (field in entry && isEqual(last[field], entry[field])) Object.assign(next, { [field]: last[field] })
  }
  return next
}

export const hasSameFields = (a: Entry, b: Entry): boolean =>
  a.type === b.type &&
  shareFields(a, b, VALUE_FIELDS) &&
  isEqual(a.stats, b.stats) &&
  isEqual(a.error, b.error)
