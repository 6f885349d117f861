import type { IfTypedEdits, InputAt } from '../store/register.js'
import type { Problem } from '../store/types.js'
import type { Untyped } from '../util/untyped.js'

/** A change to the disk, as `authorize` sees it. */
export interface FileChange {
  /** The call that makes it. */
  readonly type: 'edit' | 'write' | 'move' | 'remove'
  /** The file or the folder, from the root. */
  readonly path: string
  /** Where a move goes. */
  readonly to?: string
  /** Set where git makes the change. Its `type` is then `'write'`. */
  readonly git?: 'commit' | 'restore'
}

/** A file as it is written: before `onFileData`, schemas and constants. */
export interface FileValue<Data = Untyped> {
  /** A datafile's value, or a page's front matter. */
  data?: Data
  /** A page's text. */
  content?: Untyped
  /** A page's named sections. */
  slots?: Untyped
}

/**
 * Edits an immer draft, or returns `{ data }`, `{ content }` or `{ slots }` to replace those parts.
 * It runs again if the file changes meanwhile.
 */
export type Recipe<Data = Untyped> = (file: FileValue<Data> & { data: Data }) => unknown

/** When a call may replace a file. */
export interface WriteOptions {
  /** The version that the file must still have. */
  replaces?: string
  /**
   * Replaces whatever file is there.
   * @default false
   */
  overwrite?: boolean
}

/** Options of `store.write`. */
export interface NewFileOptions extends WriteOptions {
  /**
   * The permissions of a file that is new, such as `0o600`. A file that is replaced keeps its own.
   * @default 0o666, less the process's umask
   */
  mode?: number
}

/** Options of `store.move`. */
export interface MoveOptions extends WriteOptions {
  /**
   * Also rewrites each link, image and reference that leads to a moved file, and the moved pages' relative ones.
   * @default false
   */
  updateLinks?: boolean
}

/** Options of `store.transaction`. */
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

/** Identifies one version of a file. Pass `version` as `replaces` to change only that version. */
export interface FileVersion {
  /** A hash of the bytes. */
  readonly version: string
  /** After a change: side effects that may not be intended, such as a lost comment. Absent if there are none. */
  readonly warnings?: readonly Problem[]
}

/** A file as it is on the disk. */
export interface FileContents extends FileVersion {
  /** Exactly as they are stored. */
  readonly bytes: Uint8Array
  /** Decoded, with `\n` line ends. Undefined for a binary file. */
  readonly text: string | undefined
}

/** The calls that a store and a transaction share. */
export interface FileCalls {
  /** A file's bytes and text, as they are on the disk now. */
  read(path: string): Promise<FileContents>
  /** A file's values as they are written: before `onFileData`, schemas and constants. */
  readValues<Data = Untyped>(path: string): Promise<FileValue<Data> & FileVersion>
  /** Writes a whole file. It replaces one only with `overwrite` or `replaces`. */
  write(
    path: string,
    content: string | Uint8Array | FileValue,
    options?: WriteOptions | NewFileOptions,
  ): Promise<FileVersion>
  /** Moves a file or a whole folder, with its `ui`. */
  move(from: string, to: string, options?: WriteOptions | MoveOptions): Promise<Partial<FileVersion>>
  /** Makes a folder, and those above it. An empty one has a record only with the option `all`. */
  mkdir(path: string): Promise<void>
  /** Removes a file, or the files in a folder that have records. */
  remove(path: string, options?: Pick<WriteOptions, 'replaces'>): Promise<void>
}

/** The calls of a transaction. Each sees the ones before it. */
export interface Transaction extends FileCalls {
  /** As on a store, but for any path, since an earlier call may have made the file. */
  edit<Data = Untyped, Path extends string = string>(
    path: IfTypedEdits<Path, string>,
    recipe: IfTypedEdits<Recipe<InputAt<Path, Data>>, Recipe<Data>>,
    options?: Pick<WriteOptions, 'replaces'>,
  ): Promise<FileVersion>
}
