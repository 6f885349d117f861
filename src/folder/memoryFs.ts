// The part of Node's `fs` that a store uses, in memory. memfs would add a dozen packages to every install.

import type { DiskStats } from '../ingest/disk/fileSystem.js'
import type { Options } from '../ingest/options.js'
import { isAboveRoot, nameOf, parentOf, toRelative } from '../util/paths.js'
import { isPlain } from '../util/values.js'

const [FILE, FOLDER] = [0o100000, 0o40000]

const failure = (code: string, path: unknown): Error => Object.assign(new Error(`${code}: ${path}`), { code })
const toBytes = (data: string | Uint8Array): Uint8Array =>
  typeof data === 'string' ? new TextEncoder().encode(data) : new Uint8Array(data)

let inodes = 0

class Inode {
  readonly ino = ++inodes
  readonly birthtimeMs = Date.now()
  mtimeMs = this.birthtimeMs
  bytes: Uint8Array = new Uint8Array()
  /** Undefined for a file. */
  readonly children: Map<string, Inode> | undefined

  constructor(public mode: number) {
    this.children = mode & FOLDER ? new Map() : undefined
  }

  stats(): DiskStats & { mode: number } {
    const { ino, birthtimeMs, mtimeMs, mode, bytes, children } = this
    const kind = {
      isFile: () => !children,
      isDirectory: () => Boolean(children),
      isSymbolicLink: () => false,
    }
    return {
      ...kind,
      dev: 0,
      nlink: 1,
      ino,
      mode,
      size: bytes.length,
      birthtimeMs,
      mtimeMs,
      ctimeMs: mtimeMs,
    }
  }
}

export function memoryFs(files: Readonly<Record<string, string | Uint8Array>>): NonNullable<Options['fs']> {
  const root = new Inode(FOLDER | 0o755)
  const open = new Map<number, Inode>()
  let descriptors = 0

  function entriesOf(folder: string): Map<string, Inode> {
    const { children } = get(folder)
    if (!children) throw failure('ENOTDIR', folder)
    return children
  }
  const find = (path: string): Inode | undefined =>
    path === '/' ? root : entriesOf(parentOf(path)).get(nameOf(path))

  function get(path: string | number): Inode {
    const inode = typeof path === 'number' ? open.get(path) : find(toRelative(path))
    if (!inode) throw failure(typeof path === 'number' ? 'EBADF' : 'ENOENT', path)
    return inode
  }

  function make(path: string, mode: number): Inode {
    if (find(path)) throw failure('EEXIST', path)
    entriesOf(parentOf(path)).set(nameOf(path), new Inode(mode))
    return get(path)
  }

  function makeFolders(path: string): void {
    if (path !== '/') makeFolders(parentOf(path))
    if (!find(path)?.children) make(path, FOLDER | 0o755)
  }

  function remove(path: string): void {
    if (get(path).children?.size) throw failure('ENOTEMPTY', path)
    entriesOf(parentOf(path)).delete(nameOf(path))
  }

  if (!isPlain(files))
    throw new TypeError("fromFiles needs an object of files by path, such as { '/a.yml': 'n: 1' }.")
  for (const [written, content] of Object.entries(files)) {
    const path = toRelative(written)
    if (isAboveRoot(path) || !(typeof content === 'string' || ArrayBuffer.isView(content)))
      throw new TypeError(`fromFiles needs a path inside the root, and text or bytes, for "${written}".`)
    try {
      makeFolders(parentOf(path))
      make(path, FILE | 0o644).bytes = toBytes(content)
    } catch (cause) {
      throw new TypeError(`fromFiles cannot have "${written}", as another file or folder is in its way.`, {
        cause,
      })
    }
  }

  const statSync = (path: string | number): DiskStats => get(path).stats()
  const write = (fd: number, data: string | Uint8Array): void => void (get(fd).bytes = toBytes(data))
  const fs = {
    statSync,
    lstatSync: statSync,
    fstatSync: statSync,
    accessSync: get,
    realpathSync: (path: string) => (get(path), toRelative(path)),
    readlinkSync(path: string) {
      throw failure('EINVAL', path)
    },
    readdirSync: (path: string, options?: object) =>
      Array.from(entriesOf(path), ([name, inode]) => (options ? { name, ...inode.stats() } : name)),
    readFileSync(path: string, encoding?: string) {
      const { bytes, children } = get(path)
      if (children) throw failure('EISDIR', path)
      return encoding ? new TextDecoder().decode(bytes) : bytes.slice()
    },
    openSync(path: string, flags: string, mode = 0o666) {
      open.set(++descriptors, flags === 'wx' ? make(path, FILE | (mode & 0o755)) : get(path))
      return descriptors
    },
    readSync(fd: number, into: Uint8Array, offset: number, length: number, position: number) {
      const part = get(fd).bytes.subarray(position, position + length)
      into.set(part, offset)
      return part.length
    },
    // The store writes each new file in one call.
    writeSync: write,
    writeFileSync: write,
    fchmodSync: (fd: number, mode: number) => void (get(fd).mode = FILE | mode),
    closeSync: (fd: number) => void open.delete(fd),
    mkdirSync: (path: string, options?: object) =>
      void (options ? makeFolders(path) : make(path, FOLDER | 0o755)),
    unlinkSync: remove,
    rmdirSync: remove,
    rmSync: remove,
    utimesSync: (path: string, _atime: unknown, mtime: number | Date) =>
      void (get(path).mtimeMs = typeof mtime === 'number' ? mtime * 1000 : mtime.getTime()),
    renameSync(from: string, to: string) {
      const [inode, old] = [get(from), find(to)]
      if (old === inode) return
      if (old && Boolean(old.children) !== Boolean(inode.children))
        throw failure(old.children ? 'EISDIR' : 'ENOTDIR', to)
      if (to.startsWith(`${from}/`)) throw failure('EINVAL', to)
      if (old) remove(to)
      entriesOf(parentOf(from)).delete(nameOf(from))
      entriesOf(parentOf(to)).set(nameOf(to), inode)
    },
  }
  return fs
}
