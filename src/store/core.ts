import { freeze } from 'immer'
import { createStore, type StoreApi } from 'zustand/vanilla'
import type { FilePath } from '../util/paths.js'
import { extend, seal } from '../util/values.js'
import { applyBatch } from './batch.js'
import { CommitLog, marks } from './commitLog.js'
import { Events } from './events.js'
import { folderEntry, Folders, type Entries } from './folders.js'
import type { Shape } from './shape.js'
import type { Batch, Rename, Renamed, Sink } from './sink.js'
import { pathIn, recordIn, type State } from './state.js'
import type { Entry, FileRecord, Files, RecordChange, Ui, UiPair } from './types.js'
import { NO_UI, updateUi } from './ui.js'

/** Gives the `ui` for a record that arrives at a path, if it has any. */
export type UiSource = (relative: string) => Ui | undefined

const NO_MOVES: Renamed = new Map()

/** The one place where a store's state changes: by a feed's batch, by `setUi`, or by closing. */
export class Core implements Sink {
  readonly #zustand: StoreApi<State>
  readonly #events = new Events()
  readonly #log = new CommitLog()
  readonly #folders: Folders
  /** What `setUi` was given during the first scan, for paths without a record yet. */
  readonly #earlyUi = new Map<string, Ui>()
  /** Asked in turn for the `ui` of each record that arrives. */
  readonly uiSources = new Set<UiSource>()
  /** By a record's `path` object, which survives a change of `ui`. */
  readonly #origins = new WeakMap<FilePath, string>()
  #initialState: State | undefined
  #wasReady = false
  #settle!: { resolve(): void; reject(error: Error): void }
  readonly ready = new Promise<void>((resolve, reject) => (this.#settle = { resolve, reject }))

  constructor(shape: Shape) {
    const root = this.#toRecord(folderEntry(shape.root, '/'), undefined, undefined)
    const files: Files = freeze(new Map([[root.path.full, root]]))
    const progress = Object.freeze({ done: 0, total: 0 })
    marks.set(files, this.#log.add([]))
    this.#zustand = createStore<State>(() => Object.freeze({ files, status: 'scanning', progress, shape }))
    this.#folders = new Folders(shape.root)
    // Nobody has to await `ready`.
    this.ready.catch(() => {})
  }

  get state(): State {
    return this.#zustand.getState()
  }

  get closed(): boolean {
    return this.state.status === 'closed'
  }

  /** What React hydrates with. */
  get initialState(): State {
    return this.#initialState ?? this.state
  }

  recordAt = (relative: string): FileRecord | undefined => recordIn(this.state, relative)

  isListed = (relative: string): boolean => this.#folders.listed.has(relative)

  /** The path that a record had before it was renamed. Mirrors need it to move their own `ui`. */
  originOf = (record: FileRecord): string | undefined => this.#origins.get(record.path)

  report = this.#events.report

  on = this.#events.on.bind(this.#events)

  subscribe = (listener: (state: State, previous: State) => void): (() => void) =>
    this.#zustand.subscribe((state, previous) => this.#events.guard(() => listener(state, previous)))

  /**
   * Keeps the current state for hydration: server-rendered markup was made from it, and the store is about to change.
   */
  pinInitialState(): void {
    this.#initialState ??= this.state
  }

  deliver({ changes = new Map(), moves = NO_MOVES, ...patch }: Batch): readonly RecordChange[] {
    if (this.closed) return []
    const announces = this.#wasReady
    const batch: RecordChange[] = []
    const { files } = this.state
    this.#withMovedFolders(this.#folders.complete(changes, files), moves).forEach((entry, relative) => {
      const before = entry ? files.get(entry.path.full) : this.recordAt(relative)
      if (before || entry)
        batch.push({
          path: relative,
          before,
          after: entry && this.#toRecord(entry, before, moves.get(relative)),
        })
    })
    if (patch.status === 'ready' && !this.#wasReady) {
      this.#wasReady = true
      this.#earlyUi.clear()
      this.#settle.resolve()
    }
    if (patch.status === 'failed' && patch.error) this.#settle.reject(patch.error)
    this.#commit(batch, patch)
    if (announces) this.#events.announce(batch, () => this.closed)
    return batch
  }

  /** Changes the `ui` of several paths in one commit. */
  setUi(updates: Iterable<UiPair>): void {
    if (this.closed) return
    const wanted = new Map<string, Ui>()
    for (const [path, update] of updates) {
      const relative = pathIn(this.state, path)
      const ui = wanted.get(relative) ?? this.recordAt(relative)?.ui
      if (ui || !this.#wasReady) wanted.set(relative, updateUi(ui ?? this.#arrivingUi(relative), update))
    }
    const batch: RecordChange[] = []
    for (const [relative, ui] of wanted) {
      const before = this.recordAt(relative)
      if (!before) this.#earlyUi.set(relative, ui)
      else if (ui !== before.ui) batch.push({ path: relative, before, after: extend(before, { ui }) })
    }
    this.#commit(batch)
  }

  close(): void {
    this.#settle.reject(new DOMException('The store was closed before it was ready.', 'AbortError'))
    this.#commit([], { status: 'closed' })
  }

  #commit(batch: readonly RecordChange[], patch: Partial<State> = {}): void {
    if (batch.length === 0 && Object.keys(patch).length === 0) return
    const files = applyBatch(this.state.files, batch)
    if (files !== this.state.files) marks.set(files, this.#log.add(batch.map(({ path }) => path)))
    seal([patch.progress, patch.about])
    this.#zustand.setState(Object.freeze({ ...this.state, ...patch, files }), true)
  }

  /** When two folders swap names, both names keep a record, and each needs a new one for the other's `ui`. */
  #withMovedFolders(changes: Map<string, Entry | undefined>, moves: Renamed): Entries {
    for (const [to, { from }] of moves) {
      const record = this.recordAt(to)
      if (from === to || record?.kind !== 'directory' || changes.has(to)) continue
      changes.set(to, folderEntry(this.state.shape.root, to, record.error))
    }
    return changes
  }

  #toRecord(entry: Entry, before: FileRecord | undefined, move: Rename | undefined): FileRecord {
    const { path, kind } = entry
    if (move && move.from !== path.relative) this.#origins.set(path, move.from)
    // An editor saves by moving a new file, without `ui`, over the old one.
    const moved = move?.ui === NO_UI ? undefined : move?.ui
    const ui = moved ?? (before?.kind === kind ? before.ui : this.#arrivingUi(path.relative))
    this.#earlyUi.delete(path.relative)
    return extend(entry, { ui }) as FileRecord
  }

  #arrivingUi(relative: string): Ui {
    let ui = this.#earlyUi.get(relative)
    if (this.uiSources.size > 0) for (const source of this.uiSources) ui ??= source(relative)
    return ui ?? NO_UI
  }
}
