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

/** Stays the same when an entry is renamed, and differs when its inode is used again for another. */
export const identityOf = (stats: Pick<DiskStats, 'dev' | 'ino' | 'birthtimeMs'>): string =>
  `${stats.dev}:${stats.ino}:${stats.birthtimeMs}`

export const isGone = (code: string | undefined): boolean => code === 'ENOENT' || code === 'ENOTDIR'

/** Failures that pass without any event to say so. */
export const isTransient = (code: string | undefined): boolean =>
  ['EMFILE', 'ENFILE', 'EBUSY', 'EAGAIN', 'EIO', 'ESTALE', 'ENOMEM'].includes(code ?? '')
