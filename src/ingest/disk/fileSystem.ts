import { isWindows } from '../../util/paths.js'

export interface EntryKind {
  isFile(): boolean
  isDirectory(): boolean
  isSymbolicLink(): boolean
}

export interface DiskStats extends EntryKind {
  dev: number
  ino: number
  nlink: number
  size: number
  mtimeMs: number
  ctimeMs: number
  birthtimeMs: number
}

/**
 * The part of Node's `fs` that ingestion uses; memfs and ZenFS have it too.
 * It is synchronous because, for many small files, promises took twice as long.
 */
export interface FileSystem {
  readdirSync(path: string, options: { withFileTypes: true }): (EntryKind & { name: string })[]
  statSync(path: string): DiskStats
  lstatSync(path: string): DiskStats
  lstatSync(path: string, options: { throwIfNoEntry: false }): DiskStats | undefined
  realpathSync(path: string): string
  readlinkSync(path: string): string
  readFileSync(path: string): Uint8Array
  openSync(path: string, flags: 'r'): number
  readSync(fd: number, into: Uint8Array, offset: number, length: number, position: number): number
  closeSync(fd: number): void
  watch?(
    path: string,
    options: { persistent: boolean },
    listener: (event: string, name: string | null) => void,
  ): { close(): void; on?(event: 'error', listener: (error: Error) => void): unknown }
}

/** A folder on a file system. */
export interface Disk {
  readonly fs: FileSystem
  /** Absolute, with forward slashes and no trailing one. */
  readonly root: string
  /** Reads UTF-8 without a detour through bytes. */
  readUtf8?(path: string): string
  /** Whether a file can be found under another letter case than its own. */
  readonly ignoresCase?: boolean
}

/** The parts of a `stat` that identify an entry and its version. */
export type Stamp = Pick<DiskStats, 'dev' | 'ino' | 'size' | 'mtimeMs' | 'ctimeMs' | 'birthtimeMs'>

export const toStamp = ({ dev, ino, size, mtimeMs, ctimeMs, birthtimeMs }: Stamp): Stamp => ({
  dev,
  ino,
  size,
  mtimeMs,
  ctimeMs,
  birthtimeMs,
})

export const NO_STAMP: Stamp = { dev: 0, ino: 0, size: 0, mtimeMs: 0, ctimeMs: 0, birthtimeMs: 0 }

export const isSameStamp = (a: Stamp, b: Stamp): boolean =>
  a.ctimeMs === b.ctimeMs &&
  a.mtimeMs === b.mtimeMs &&
  a.size === b.size &&
  a.ino === b.ino &&
  a.dev === b.dev

/** A second write within one tick of the file system's clock would leave the times as they are. */
export const msUntilTrusted = ({ ctimeMs }: Stamp): number =>
  ctimeMs + (ctimeMs % 1000 === 0 ? 2000 : 20) - Date.now()

/** Where a file system keeps no birth time, Node gives 0 or the ctime. */
export const mayLackBirthtime = ({ birthtimeMs, ctimeMs }: Stamp): boolean =>
  birthtimeMs === 0 || birthtimeMs === ctimeMs

/**
 * Whether two stamps are of one entry, under any name. Inodes are used again, so more must agree: the birth time
 * or, without one, the size and mtime, which a rename leaves alone.
 */
export const isSameEntry = (a: Stamp, b: Stamp): boolean =>
  a.dev === b.dev &&
  a.ino === b.ino &&
  ((a.birthtimeMs !== 0 && a.birthtimeMs === b.birthtimeMs) ||
    (mayLackBirthtime(a) && mayLackBirthtime(b) && a.size === b.size && a.mtimeMs === b.mtimeMs))

/** Differs for a folder that has replaced another, whose old watch no longer gets events. */
export const identityOf = ({ dev, ino, birthtimeMs }: Stamp): string => `${dev}:${ino}:${birthtimeMs}`

export const isGone = (code: string | undefined): boolean => code === 'ENOENT' || code === 'ENOTDIR'

export const isForbidden = (code: string | undefined): boolean => code === 'EACCES' || code === 'EPERM'

export function canList({ fs }: Disk, folder: string): boolean {
  try {
    return Boolean(fs.readdirSync(folder, { withFileTypes: true }))
  } catch {
    return false
  }
}

/** Failures that go away without any event, so they must be retried. */
export const isTransient = (code: string | undefined): boolean =>
  ['EMFILE', 'ENFILE', 'EBUSY', 'EAGAIN', 'EIO', 'ESTALE', 'ENOMEM'].includes(code ?? '')

/** Windows refuses to replace a file while another program has it open, as readers and virus scanners briefly do. */
export const BUSY_PAUSES_MS = isWindows ? [10, 20, 40, 80, 150, 200, 500, 1000] : []

export const mayBeBusy = (code: string | undefined): boolean =>
  ['EACCES', 'EPERM', 'EBUSY'].includes(code ?? '')
