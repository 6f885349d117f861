import type { Shape } from './shape.js'

/** A value read from a file. Like the result of `JSON.parse`, it needs no cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the one deliberate `any`, see above
export type Untyped = any

/** Where a record lives. Every part uses forward slashes. */
export interface FilePath {
  /** From the root, with a leading slash: the portable identity. The root itself is `'/'`. */
  readonly relative: string
  readonly dir: string
  readonly base: string
  readonly ext: string
  readonly name: string
  /** Absolute, and the key in `state.files`. In a mirror or a snapshot it equals `relative`. */
  readonly full: string
}

export interface FileStats {
  readonly size: number
  readonly mtimeMs: number
  readonly birthtimeMs: number
}

/** Why a file could not be processed. Lines and columns count from 1, in the file itself. */
export interface FileError {
  readonly code: string
  readonly message: string
  readonly line?: number
  readonly column?: number
}

/** An error together with the relative path of its file. */
export interface Problem extends FileError {
  readonly path: string
}

/** One entry in a page's table of contents. */
export interface Heading {
  readonly level: number
  readonly text: string
  readonly anchor: string
  readonly children: readonly Heading[]
}

/** A named section of a page, with front matter of its own. */
export interface Slot {
  readonly data: Untyped
  readonly content: string
}

/** The application's own state for one path. */
export type Ui = Readonly<Record<string, Untyped>>

/** Fields to merge into `ui`, or an immer recipe that edits it. */
export type UiUpdate = Ui | ((draft: Record<string, Untyped>) => unknown)

/** A file or a folder: deeply frozen, plain data. */
export interface FileRecord<Data = Untyped> {
  readonly kind: 'file' | 'directory'
  readonly path: FilePath
  readonly stats?: FileStats
  /** `'datafile'`, `'page'`, `'image'`, `'unknown'` or a custom filetype; `'directory'` for a folder. */
  readonly type: string
  readonly data: Data
  readonly content?: string
  readonly toc?: readonly Heading[]
  readonly slots?: Readonly<Record<string, Slot>>
  readonly error?: FileError
  readonly ui: Ui
}

/** A record as its source delivers it: the store adds `ui`. */
export type Entry = Omit<FileRecord, 'ui' | 'data'> & { readonly data?: unknown }

export type Files = ReadonlyMap<string, FileRecord>

export type Status = 'scanning' | 'ready' | 'disconnected' | 'failed' | 'closed'

export interface State {
  /** The only stored truth: every record, by `path.full`. */
  readonly files: Files
  readonly status: Status
  readonly progress: { readonly done: number; readonly total: number }
  /** The cause of `'failed'` or `'disconnected'`. */
  readonly error?: Error | undefined
  /** What selectors need besides the files. Its fields are not public. */
  readonly shape: Shape
}

export type FileEvent = 'adding' | 'updating' | 'deleting'
export type FileListener = (file: FileRecord, previous: FileRecord | undefined) => unknown

/** A directory as state. zustand's `useStore` accepts it. */
export interface Store {
  getState(): State
  getInitialState(): State
  /** Calls the listener once per commit. Returns a function that unsubscribes. */
  subscribe(listener: (state: State, previous: State) => void): () => void
  /** Resolves when the first scan is in the store; rejects when the root cannot be read. */
  readonly ready: Promise<void>
  /** File events start after `ready`, and fire after their commit. */
  on(event: FileEvent, listener: FileListener): () => void
  /** Trouble with watching, or with a listener. Without a listener here, it becomes a warning. */
  on(event: 'error', listener: (error: Error) => unknown): () => void
  setUi(path: string, update: UiUpdate): void
  /** Compares with the source now, and resolves when the store agrees with it. */
  refresh(): Promise<void>
  /** Runs the `render` of the file's plugin: HTML for a page, CSS for a stylesheet. */
  render(path: string): Promise<string>
  /** Stops all work. Safe at any moment, and more than once. */
  close(): Promise<void>
}
