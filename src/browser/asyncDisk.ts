import { Fault } from '../formats/fault.js'

export type Kind = 'file' | 'folder'

/** A change that a disk has seen. */
export interface Observed {
  readonly path: string
  /** Undefined where the entry has gone. */
  readonly now: Kind | undefined
  readonly movedFrom: string | undefined
}

/** One version of a file. A `File` is one. */
export interface OpenedFile {
  readonly size: number
  readonly lastModified: number
  arrayBuffer(): Promise<ArrayBuffer>
}

/** A folder that can only be reached through promises. Paths start at it. Failures are faults with Node's codes. */
export interface AsyncDisk {
  /** The root, as `path.full` starts. */
  readonly root: string
  /** Symlinks are left out, as a browser does not list them. */
  list(folder: string): Promise<[name: string, kind: Kind][]>
  /** Undefined where nothing is there. */
  kindAt(path: string): Promise<Kind | undefined>
  open(file: string): Promise<OpenedFile>
  /** Makes a file, or replaces its bytes at once. */
  write(file: string, bytes: Uint8Array): Promise<void>
  /** It replaces a file at `to`. */
  moveFile(from: string, to: string): Promise<void>
  makeFolder(folder: string): Promise<void>
  /** Removes a file or an empty folder. */
  remove(path: string): Promise<void>
  /** Resolves when the changes so far would outlast the tab. */
  flush?(): Promise<unknown>
  /** Reports each path that may have changed, until the signal aborts. Resolves to whether it can. */
  observe?(onChange: (change: Observed) => void, signal: AbortSignal): Promise<boolean>
}

/** Reads a whole file. A browser refuses to read one that has changed since it was opened. */
export async function readAll(
  disk: AsyncDisk,
  path: string,
): Promise<{ file: OpenedFile; bytes: Uint8Array }> {
  for (let tries = 1; ; tries++) {
    const file = await disk.open(path)
    try {
      return { file, bytes: new Uint8Array(await file.arrayBuffer()) }
    } catch (thrown) {
      if (tries === 5)
        throw thrown instanceof Fault ? thrown : new Fault('EBUSY', 'it keeps changing, or cannot be read.')
    }
  }
}
