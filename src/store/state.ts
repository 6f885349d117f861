import { respell, toFull, toRelative } from '../util/paths.js'
import type { AnyPath, IfExact, KnownPath } from './register.js'
import type { SearchHit, SearchOptions } from '../search/types.js'
import type { Shape } from './shape.js'
import type {
  FileRecord,
  Files,
  GitState,
  ImageAttributes,
  Problem,
  UiPair,
  UiUpdate,
  Untyped,
} from './types.js'
import type {
  FileContents,
  FileValue,
  FileVersion,
  MoveOptions,
  NewFileOptions,
  TransactionChange,
  TransactionOptions,
  Recipe,
  WriteOptions,
} from '../editing/types.js'
import { valueAt } from '../util/values.js'

/** `'scanning'` until the first scan has ended. `'disconnected'` is a mirror that is trying to reconnect. */
export type Status = 'scanning' | 'ready' | 'disconnected' | 'failed' | 'closed'

/** Information from a feed about its folder as a whole. */
export interface About {
  readonly warnings?: readonly Problem[]
  /** The path that a site is served under, such as `/docs/`. */
  readonly base?: string
  readonly git?: GitState & { readonly warnings: readonly Problem[] }
}

/** A store's contents at one moment. It is frozen. Read it through selectors. */
export interface State {
  /** Every record, by `path.full`. */
  readonly files: Files
  /** Whether the store is ready. */
  readonly status: Status
  /** How many files the first scan has read, and how many it has found. */
  readonly progress: { readonly done: number; readonly total: number }
  /** The cause of `'failed'` or `'disconnected'`. */
  readonly error?: Error | undefined
  /** What selectors need besides the files. Its fields are not public. */
  readonly shape: Shape
  /** Read it through selectors. Its fields are not public. */
  readonly about?: About | undefined
}

export const recordIn = ({ files, shape }: State, relative: string): FileRecord | undefined =>
  files.get(toFull(shape.root, relative))

/** A path that a user gave, as the store spells it. */
export const pathIn = (state: State, path: string): string =>
  respell(toRelative(path), (one) => recordIn(state, one))

/** What happened to a file. A rename is `'deleting'`, then `'adding'`. */
export type FileEvent = 'adding' | 'updating' | 'deleting'
/** Gets the file's new record, and the one before. For a deletion, both are the old record. */
export type FileListener = (file: FileRecord, previous: FileRecord | undefined) => unknown

/** The calls of a transaction. Each sees the ones before it. */
export interface Transaction extends Pick<Store, 'read' | 'readValues' | 'write' | 'move' | 'remove'> {
  /** As on a store, but for any path, since an earlier call may have made the file. */
  edit<Data = Untyped>(
    path: string,
    recipe: Recipe<Data>,
    options?: Pick<WriteOptions, 'replaces'>,
  ): Promise<FileVersion>
}

/** A folder as live, immutable state. zustand's `useStore` accepts it. */
export interface Store {
  /** The current state. It is frozen, and each commit makes a new one. */
  getState(): State
  /** The state that React hydrates with. */
  getInitialState(): State
  /** Calls the listener once per commit. Returns a function that unsubscribes. */
  subscribe(listener: (state: State, previous: State) => void): () => void
  /** Resolves when the first scan is in the store; rejects when the root cannot be read. */
  readonly ready: Promise<void>
  /** File events start after `ready`, and fire after their commit. */
  on(event: FileEvent, listener: FileListener): () => void
  /** Trouble with watching, or with a listener. Without a listener here, it becomes a warning. */
  on(event: 'error', listener: (error: Error) => unknown): () => void
  /** Changes the `ui` of many paths in one commit. */
  setUi(pairs: Iterable<UiPair>): void
  /** Merges fields into a path's `ui`, or runs an immer recipe on it. */
  setUi(path: string, update: UiUpdate): void
  /** Compares with the source now, and resolves when the store agrees with it. */
  refresh(): Promise<void>
  /** Runs the `render` of the file's plugin: HTML for a page, CSS for a stylesheet. */
  render<Path extends AnyPath>(
    path: IfExact<KnownPath<Path>, string>,
    options?: { slot?: string },
  ): Promise<string>
  /** In a `lazy` store, loads a file, or all files below a folder. */
  preload<Path extends AnyPath>(path: IfExact<KnownPath<Path>, string>): Promise<void>
  /** The URL of a published file or, in a mirror, of any file. */
  urlOf<Path extends AnyPath>(path: IfExact<KnownPath<Path>, string>): string | undefined
  /**
   * The attributes of an `<img>` for an image that has a URL.
   * @example <img {...store.imageOf('/posts/cover.jpg')} alt="" />
   */
  imageOf<Path extends AnyPath>(path: IfExact<KnownPath<Path>, string>): ImageAttributes | undefined
  /**
   * The files that have every word of the query, the best first. It needs the option `search`.
   * @example await store.search('tide tab', { under: '/posts' })
   */
  search(query: string, options?: SearchOptions): Promise<SearchHit[]>
  /** A file's bytes and text, as they are on the disk now. */
  read(path: string): Promise<FileContents>
  /** A file's values as they are written: before `onFileData`, schemas and constants. */
  readValues<Data = Untyped>(path: string): Promise<FileValue<Data> & FileVersion>
  /**
   * Changes a file's values, and only their bytes. Like every change, it resolves when the store shows it.
   * @example await store.edit('/post.md', ({ data }) => { data.tags.push('new') })
   */
  edit<Data = Untyped, Path extends AnyPath = string>(
    path: IfExact<KnownPath<Path>, string>,
    recipe: Recipe<Data>,
    options?: Pick<WriteOptions, 'replaces'>,
  ): Promise<FileVersion>
  /** Writes a whole file. It replaces one only with `overwrite` or `replaces`. */
  write(
    path: string,
    content: string | Uint8Array | FileValue,
    options?: WriteOptions | NewFileOptions,
  ): Promise<FileVersion>
  /** Moves a file or a whole folder, with its `ui`. */
  move(from: string, to: string, options?: WriteOptions | MoveOptions): Promise<Partial<FileVersion>>
  /** Removes a file, or the files in a folder that have records. */
  remove(path: string, options?: Pick<WriteOptions, 'replaces'>): Promise<void>
  /**
   * Changes many files, or none. `work` runs again if a file that it used changes before the commit.
   * @example await store.transaction((tx) => tx.move('/guide', '/manual', { updateLinks: true }), { dryRun: true })
   */
  transaction(work: (tx: Transaction) => unknown, options?: TransactionOptions): Promise<TransactionChange[]>
  /** The JSON Schema of a file at this path, if the option `schemas` has one that can give it, as Zod 4 can. */
  schemaOf(path: string): Promise<Record<string, Untyped> | undefined>
  /** Stops all work. Safe at any moment, and more than once. */
  close(): Promise<void>
}

/** Whether a record is a file that has, or may turn out to have, this slot. */
export const isFileWithSlot = (
  record: FileRecord | undefined,
  slot: string | undefined,
): record is FileRecord =>
  record?.kind === 'file' && Boolean(slot === undefined || record.partial || valueAt(record.slots, [slot]))
