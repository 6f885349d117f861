import { freeze } from 'immer'
import { createStore, type StoreApi } from 'zustand/vanilla'
import { applyBatch, type Change } from './batch.js'
import { Events } from './events.js'
import { folderEntry, Folders, type Changes } from './folders.js'
import { recordCommit, type Journal } from './journal.js'
import { toFull, toRelative } from './paths.js'
import type { Shape } from './shape.js'
import type { Entry, FilePath, FileRecord, Files, State, Store, Ui, UiUpdate } from './types.js'
import { NO_UI, updateUi } from './ui.js'
import { extend } from './values.js'

/** What fills a store: the disk, a server or a snapshot. */
export type Feed = Pick<Store, 'refresh' | 'render' | 'close'>

// Registered, so that it also works across two copies of this package in one program.
const CORE = Symbol.for('contexter-store.core')

export function coreOf(store: Store): Core {
  const core = (store as { [CORE]?: Core } | undefined)?.[CORE]
  if (!core)
    throw new TypeError('Expected a store, as watch, connect and fromSnapshot return and load resolves to.')
  return core
}

/** The writing side of a store. Only a feed has it; users get `open(feed)`. */
export class Core {
  readonly events = new Events()
  /** `ui` for the next record that is delivered at a path. */
  readonly heldUi = new Map<string, Ui>()
  /** Old paths by new path, for renamed records that have yet to arrive. */
  readonly renames = new Map<string, string>()
  /** A renamed record's old path, by its `path` object. Mirrors need it to move their own `ui`. */
  readonly movedFrom = new WeakMap<FilePath, string>()
  /** Further sources of `ui` for an arriving record. */
  readonly uiSources = new Set<(relative: string) => Ui | undefined>()
  /** The state that server-rendered markup was made from, where the store moves on before hydration. */
  hydrationState: State | undefined
  /** The `path` objects of records that were read from outside the root, through a symlink. */
  readonly outside = new WeakSet<FilePath>()
  canRender: (file: FileRecord) => boolean = (file) => file.type === 'page'
  /** The bytes of a regular file that lies inside the root, where the feed has them. */
  readBytes: (relative: string) => Uint8Array | undefined = () => undefined

  #zustand: StoreApi<State>
  #journal: Journal = { version: 0, commits: [] }
  #folders: Folders
  #wasReady = false
  #settle!: { resolve(): void; reject(error: Error): void }
  #ready = new Promise<void>((resolve, reject) => (this.#settle = { resolve, reject }))

  constructor(shape: Shape) {
    const root = this.#toRecord(folderEntry(shape.root, '/'), undefined)
    const files: Files = freeze(new Map([[root.path.full, root]]))
    const progress = Object.freeze({ done: 0, total: 0 })
    recordCommit(this.#journal, files, [])
    this.#zustand = createStore<State>(() => Object.freeze({ files, status: 'scanning', progress, shape }))
    this.#folders = new Folders(shape.root)
    // Nobody has to await `ready`.
    this.#ready.catch(() => {})
  }

  get state(): State {
    return this.#zustand.getState()
  }

  get closed(): boolean {
    return this.state.status === 'closed'
  }

  recordAt = (relative: string): FileRecord | undefined =>
    this.state.files.get(toFull(this.state.shape.root, relative))

  /** Whether a folder has its record in its own right, and not only for the files in it. */
  isListed = (relative: string): boolean => this.#folders.listed.has(relative)

  /** Applies one batch from the feed, with any change of status or progress, as one commit. */
  deliver(changes: Changes, patch?: Partial<State>): void {
    if (this.closed) return
    const announce = this.#wasReady
    const batch: Change[] = []
    const { files } = this.state
    this.#withRenamedFolders(this.#folders.complete(changes, files)).forEach((entry, relative) => {
      const before = entry ? files.get(entry.path.full) : this.recordAt(relative)
      if (before || entry) batch.push({ before, after: entry && this.#toRecord(entry, before) })
    })
    if (patch?.status === 'ready' && !this.#wasReady) {
      this.#wasReady = true
      this.heldUi.clear()
      this.#settle.resolve()
    }
    if (patch?.status === 'failed' && patch.error) this.#settle.reject(patch.error)
    this.#commit(batch, patch)
    if (announce) this.#announce(batch)
  }

  /** Changes the `ui` of several paths in one commit. */
  setUi(updates: Iterable<readonly [path: string, update: UiUpdate]>): void {
    if (this.closed) return
    const batch: Change[] = []
    for (const [path, update] of updates) {
      const relative = toRelative(path)
      const record = this.recordAt(relative)
      if (record) {
        const ui = updateUi(record.ui, update)
        if (ui !== record.ui) batch.push({ before: record, after: extend(record, { ui }) })
      } else if (!this.#wasReady) {
        this.heldUi.set(relative, updateUi(this.#arrivingUi(relative), update))
      }
    }
    this.#commit(batch)
  }

  /** The store that users hold. */
  open(feed: Feed, signal?: AbortSignal): Store {
    let closing: Promise<void> | undefined
    const close = (): Promise<void> => {
      if (closing) return closing
      signal?.removeEventListener('abort', close)
      closing = feed.close()
      this.#settle.reject(new DOMException('The store was closed before it was ready.', 'AbortError'))
      this.#commit([], { status: 'closed' })
      return closing
    }
    if (signal?.aborted) void close()
    else signal?.addEventListener('abort', close)

    const store: Store = {
      getState: this.#zustand.getState,
      getInitialState: () => this.hydrationState ?? this.state,
      subscribe: (listener) =>
        this.#zustand.subscribe((state, previous) => this.events.guard(() => listener(state, previous))),
      ready: this.#ready,
      on: (event: string, listener: (...args: never[]) => unknown) => this.events.on(event, listener),
      setUi: (path, update) => this.setUi([[path, update]]),
      refresh: async () => (this.closed ? undefined : feed.refresh()),
      render: async (path) => feed.render(toRelative(path)),
      close,
    }
    return Object.defineProperty(store, CORE, { value: this })
  }

  /** The one place where the state changes. */
  #commit(batch: readonly Change[], patch?: Partial<State>): void {
    if (batch.length === 0 && !patch) return
    const files = applyBatch(this.state.files, batch)
    if (files !== this.state.files) {
      const paths = batch.map(({ before, after }) => (after ?? before)!.path.relative)
      recordCommit(this.#journal, files, paths)
    }
    Object.freeze(patch?.progress)
    this.#zustand.setState(Object.freeze({ ...this.state, ...patch, files }), true)
  }

  #announce(batch: readonly Change[]): void {
    for (const { before, after } of batch) {
      if (this.closed) return
      if (before?.kind === 'file' && after?.kind !== 'file') this.events.emit('deleting', before, before)
    }
    for (const { before, after } of batch) {
      if (this.closed) return
      if (after?.kind !== 'file') continue
      if (before?.kind === 'file') this.events.emit('updating', after, before)
      else this.events.emit('adding', after, undefined)
    }
  }

  /** A folder that takes the name of another needs a new record, though that name has one. */
  #withRenamedFolders(changes: Map<string, Entry | undefined>): Changes {
    for (const relative of this.renames.keys()) {
      const record = this.recordAt(relative)
      if (record?.kind !== 'directory' || changes.has(relative)) continue
      const entry = folderEntry(this.state.shape.root, relative, record.error)
      if (this.outside.has(record.path)) this.outside.add(entry.path)
      changes.set(relative, entry)
    }
    return changes
  }

  #toRecord(entry: Entry, before: FileRecord | undefined): FileRecord {
    const { relative } = entry.path
    if (this.renames.size > 0 && this.renames.has(relative)) {
      this.movedFrom.set(entry.path, this.renames.get(relative)!)
      this.renames.delete(relative)
    }
    const ui =
      before?.kind === entry.kind && !this.heldUi.has(relative) ? before.ui : this.#arrivingUi(relative)
    return extend(entry, { ui }) as FileRecord
  }

  #arrivingUi(relative: string): Ui {
    if (this.heldUi.size + this.uiSources.size === 0) return NO_UI
    let ui = this.heldUi.get(relative)
    if (ui) this.heldUi.delete(relative)
    for (const source of this.uiSources) ui ??= source(relative)
    return ui ?? NO_UI
  }
}
