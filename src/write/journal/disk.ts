import type { Eventually } from '../../util/eventually.js'

/** The calls that carry out and undo a transaction's steps. Paths start at the root, and each change is atomic. */
export interface StepDisk {
  /** A symlink is a file. */
  kindAt(path: string): Eventually<'file' | 'folder' | undefined>
  /** A symlink gives the path that it holds. */
  read(file: string): Eventually<Uint8Array>
  /** Empty for a folder that does not exist. */
  list(folder: string): Eventually<string[]>
  /** Moves a file or a folder. It replaces a file at `to`. */
  rename(from: string, to: string): Eventually<void>
  makeFolder(folder: string): Eventually<void>
  /** Removes a file or an empty folder. */
  remove(path: string): Eventually<void>
}

/** The attributes of a new file, on a disk that has them. */
export interface Attributes {
  /** The file whose mode and owner it gets. */
  readonly like?: string | undefined
  /** Whether it also gets that file's times. */
  readonly keepsTimes?: boolean
  readonly mode?: number | undefined
}

/** All that locks, transactions and recovery need of a disk. It assumes no hard links and no process ids. */
export interface JournalDisk extends StepDisk {
  /** Makes a new file whose bytes outlast a power cut. */
  create(file: string, bytes: Uint8Array, attributes?: Attributes): Eventually<void>
  /** Replaces a file's bytes at once, on a disk that can. */
  replace?(file: string, bytes: Uint8Array): Eventually<void>
  /** Makes the changes to these folders' entries outlast a power cut. */
  flush(folders: Iterable<string>): Eventually<void>
  /**
   * Keeps all other writers out of a folder, and returns the function that lets them in again. The lock of a writer
   * that has died is taken over. Throws EBUSY if a living one still has it after `waitMs`. Returns undefined for a
   * folder that does not exist or cannot be written to.
   */
  lock(folder: string, waitMs: number): Promise<(() => void) | undefined>
  /** Removes the locks and temporary files that dead writers have left in a folder. */
  sweep(folder: string): Eventually<void>
  /** A text that identifies this very folder. No copy of the folder can have it. */
  sign(folder: string): Eventually<string>
  verify(folder: string, signature: string): Eventually<boolean>
}
