import { Fault } from '../formats/fault.js'
import type { DiskStats, EntryKind, FileSystem } from '../ingest/disk/fileSystem.js'
import type { Untyped } from '../util/untyped.js'
import { isSameBytes } from '../util/values.js'
import type { Kind, OpenedFile } from './asyncDisk.js'

/** What was last seen of a file or a folder. */
export class CachedEntry implements EntryKind {
  static #count = 0
  /** There are no inodes here. This stands for one, and follows a move that is known of. */
  ino = ++CachedEntry.#count
  /** Differs for each content. It stands for the ctime, so two writes in one millisecond are told apart. */
  version = this.ino
  readonly children: Map<string, CachedEntry> | undefined
  /** Undefined for a file that has only been listed. */
  file: OpenedFile | undefined
  bytes: Uint8Array | undefined
  /** In place of `bytes`, while a large image is measured: its two ends. */
  ends: { head: Uint8Array; tail: Uint8Array; areTooShort?: true } | undefined
  /** Whether it was read so soon after a write that a second one could have the same time. */
  isRecent = false
  fault: unknown

  constructor(
    readonly name: string,
    kind: Kind,
  ) {
    this.children = kind === 'folder' ? new Map() : undefined
  }

  isFile = (): boolean => !this.children
  isDirectory = (): boolean => Boolean(this.children)
  isSymbolicLink = (): boolean => false

  setFile(file: OpenedFile, bytes: Uint8Array | undefined): void {
    const hasSameTimes = file.size === this.file?.size && file.lastModified === this.file.lastModified
    const isSame = hasSameTimes && (!bytes || !this.bytes || isSameBytes(bytes, this.bytes))
    if (!isSame) this.version = ++CachedEntry.#count
    this.bytes = bytes ?? (isSame ? this.bytes : undefined)
    this.file = file
    this.isRecent = Math.abs(Date.now() - file.lastModified) < (file.lastModified % 1000 === 0 ? 2000 : 100)
    this.fault = undefined
  }

  stats(): DiskStats & { mode: number } {
    const { ino, version, file, isFile, isDirectory, isSymbolicLink } = this
    const [size, mtimeMs] = [this.bytes?.length ?? file?.size ?? 0, file?.lastModified ?? 0]
    const mode = this.children ? 0o40755 : 0o100644
    return {
      dev: 0,
      nlink: 1,
      ino,
      mode,
      size,
      mtimeMs,
      ctimeMs: version,
      birthtimeMs: 0,
      isFile,
      isDirectory,
      isSymbolicLink,
    }
  }

  slice(start: number, end: number): Uint8Array {
    const { bytes, ends, fault } = this
    if (fault) throw fault
    if (bytes) return bytes.subarray(start, end)
    if (ends && Math.min(end, this.file!.size) <= ends.head.length) return ends.head.subarray(start, end)
    const tailStart = ends ? this.file!.size - ends.tail.length : Infinity
    if (start >= tailStart) return ends!.tail.subarray(start - tailStart, end - tailStart)
    if (ends) ends.areTooShort = true
    throw new Fault('EIO', 'it has not been read yet.')
  }
}

export function entryAt(top: CachedEntry, relative: string): CachedEntry | undefined {
  let entry: CachedEntry | undefined = top
  if (relative !== '/') for (const name of relative.slice(1).split('/')) entry = entry?.children?.get(name)
  return entry
}

/** The reading half of Node's synchronous `fs`, over cached entries. Ingestion and the writer's checks run on it. */
export function cachedFs(top: CachedEntry, root: string): FileSystem {
  const opened = new Map<number, CachedEntry>()
  let descriptors = 0
  function get(full: string): CachedEntry {
    const entry = entryAt(top, full.slice(root.length) || '/')
    if (!entry) throw new Fault('ENOENT', 'there is no such file.')
    return entry
  }
  const statSync = (path: string): DiskStats => get(path).stats()
  const fs = {
    statSync,
    lstatSync: statSync,
    accessSync: get,
    realpathSync: (path: string) => (get(path), path),
    readlinkSync: (): never => {
      throw new Fault('EINVAL', 'it is not a symlink.')
    },
    readdirSync(path: string, options?: object): Untyped {
      const { children, fault } = get(path)
      if (fault ?? !children) throw fault ?? new Fault('ENOTDIR', 'it is not a folder.')
      return [...(options ? children!.values() : children!.keys())]
    },
    readFileSync: (path: string) => get(path).slice(0, Infinity).slice(),
    openSync: (path: string) => (opened.set(++descriptors, get(path)), descriptors),
    readSync(fd: number, into: Uint8Array, offset: number, length: number, position: number) {
      const part = opened.get(fd)!.slice(position, position + length)
      into.set(part, offset)
      return part.length
    },
    closeSync: (fd: number) => void opened.delete(fd),
  }
  return fs
}

export const inOtherCase = (name: string, names: Iterable<string>): string | undefined =>
  [...names].find((one) => one.length === name.length && one.toLowerCase() === name.toLowerCase())
