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

/** Why a file could not be processed, or what was guessed about it. Lines and columns count from 1, in the file itself. */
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

/** Something that a page refers to. */
export interface PageLink {
  readonly url: string
  readonly line: number
  readonly type: 'link' | 'image'
  /** For a relative URL: the path that it leads to, and any part after its `#`. */
  readonly path?: string
  readonly anchor?: string
}

export interface Summary {
  readonly excerpt: string
  readonly words: number
  readonly minutes: number
}

/** The application's own state for one path. */
export type Ui = Readonly<Record<string, Untyped>>

/** Fields to merge into `ui`, or an immer recipe that edits it. */
export type UiUpdate = Ui | ((draft: Record<string, Untyped>) => unknown)

export type UiPair = readonly [path: string, update: UiUpdate]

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
  // A relation may have the name of any field below, and then keeps its own type. So these have none.
  /** What was guessed in reading it, as `{ code, message, line?, column? }`. Absent when nothing was. */
  readonly warnings?: Untyped
  /** With `pages({ summary })`: `{ excerpt, words, minutes }`. */
  readonly summary?: Untyped
  /** With `pages({ links })`: `{ url, line, type, path?, anchor? }` for each, and the anchors that the page has. */
  readonly links?: Untyped
  readonly anchors?: Untyped
  /** Not public: the path that each of `links` leads to, or null. Absent where each is its link's `path`. Use `selectLinks`. */
  readonly targets?: Untyped
  /** Not public: what an MDX page of a site imports. */
  readonly imports?: Untyped
  /** With `route`: a page's URL, if it has one. */
  readonly url?: Untyped
  /** With `route`: a page's `data.title`, else its first level-1 heading, else its file name. */
  readonly title?: Untyped
  /** With `git: true`: `{ status, created, updated }`. */
  readonly git?: Untyped
  /** True in a `lazy` store, until the rest of the record has come. */
  readonly partial?: Untyped
  readonly ui: Ui
}

/** The fields that reading a file may give its record. */
export const VALUE_FIELDS = [
  'data',
  'content',
  'toc',
  'slots',
  'warnings',
  'summary',
  'links',
  'anchors',
  'imports',
  'title',
] as const

/** The fields that can change while the file does not. */
export const ANNOTATIONS = ['git', 'url', 'targets'] as const

/** A record as its source delivers it: the store adds `ui`. */
export interface Entry extends Omit<FileRecord, 'ui' | 'data'> {
  readonly data?: unknown
  /** It was read from outside the root, through a symlink. The store remembers this, but the record does not show it. */
  readonly isOutside?: true
}

export type Files = ReadonlyMap<string, FileRecord>

/** A change to the disk, as `authorize` sees it. */
export interface FileChange {
  readonly type: 'edit' | 'write' | 'move' | 'remove'
  readonly path: string
  /** Where a move goes. */
  readonly to?: string
}

/** A file as it is written: before `onFileData`, schemas and constants. */
export interface FileValue<Data = Untyped> {
  data?: Data
  content?: Untyped
  slots?: Untyped
}

/**
 * Edits an immer draft, or returns `{ data }`, `{ content }` or `{ slots }` to replace those parts.
 * It runs again if the file changes meanwhile.
 */
export type Recipe<Data = Untyped> = (file: FileValue<Data> & { data: Data }) => unknown

export interface WriteOptions {
  /** The version that the file must still have. */
  replaces?: string
  /** Replaces whatever file is there. */
  overwrite?: boolean
}

export interface NewFileOptions extends WriteOptions {
  /**
   * The permissions of a file that is new, such as `0o600`. A file that is replaced keeps its own.
   * @default 0o666, less the process's umask
   */
  mode?: number
}

export interface MoveOptions extends WriteOptions {
  /**
   * Also rewrites each link, image and reference that leads to a moved file, and the moved pages' relative ones.
   * @default false
   */
  updateLinks?: boolean
}

export interface TransactionOptions {
  /**
   * Makes every check and returns the changes, but leaves the disk as it is.
   * @default false
   */
  dryRun?: boolean
}

/** One change that a transaction made, or would make. */
export interface TransactionChange extends FileChange {
  /** In unified format, as `git diff` prints it. Empty if no byte changes. */
  readonly diff: string
  /** For a move or a removal: each file that it concerns, with the `mode` that `fs.lstat` gave. */
  readonly files?: readonly { readonly path: string; readonly mode: number }[]
  /** Absent if there are none. */
  readonly warnings?: readonly Problem[]
}

export interface FileVersion {
  /** A hash of the bytes. */
  readonly version: string
  /** After a change: what did not go as it may have been meant, such as a comment that was lost. Absent if nothing. */
  readonly warnings?: readonly Problem[]
}

export interface FileContents extends FileVersion {
  readonly bytes: Uint8Array
  /** Decoded, with `\n` line ends. Undefined for a binary file. */
  readonly text: string | undefined
}

export interface GitInfo {
  readonly status: 'unchanged' | 'modified' | 'added' | 'untracked' | 'conflicted' | 'ignored'
  /** The times of its first and its last commit. */
  readonly created?: string
  readonly updated?: string
}

export interface GitState {
  /** Undefined without a repository, or with a detached head. */
  readonly branch?: string | undefined
  /** The files that git knows, and that are gone. */
  readonly removed: readonly string[]
}

/** The attributes of an `<img>`. */
export interface ImageAttributes {
  readonly src: string
  /** With `resize`, for an image that has variants. */
  readonly srcSet?: string
  readonly width: number
  readonly height: number
}
