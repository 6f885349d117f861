import { codeOf } from '../../formats/fault.js'
import { isGone, type Disk } from '../../ingest/disk/fileSystem.js'
import { childOf, isAtOrBelow, nameOf, OWN_PREFIX, parentOf, toFull } from '../../util/paths.js'
import type { Entry } from '../../store/types.js'
import { lstatOf } from '../fs/files.js'
import type { Fs, Stats } from '../fs/types.js'
import { versionOf } from '../version.js'

/** A file or a folder, as it is after the changes that are staged so far. */
export interface StagedNode {
  readonly stats: Stats
  /** Where it is on the real disk. Undefined for a new one. */
  readonly origin?: string | undefined
  /** Set once it has been written, with the mode that was asked for, and the record that those bytes would get. */
  written?: { readonly bytes: Uint8Array; readonly mode: number | undefined; entry?: Entry | undefined }
  /** The entries that have been looked up or changed. One that is absent is undefined. */
  readonly children: Map<string, StagedNode | undefined>
}

const absent = (path: string): Error => Object.assign(new Error(`ENOENT: ${path}`), { code: 'ENOENT' })

/** Changes held in memory, as an overlay on the real disk, which is read only on demand. */
export class StagedTree {
  /** The root's real path. */
  readonly top: string
  /** The version of each real file when it was first read. */
  readonly versions = new Map<string, string>()
  #real: Fs
  #root: StagedNode
  #inodes = 0

  constructor(private disk: Disk) {
    this.#real = disk.fs as unknown as Fs
    this.top = disk.fs.realpathSync(toFull(disk.root, '/'))
    this.#root = this.#fromDisk(this.top)!
  }

  /** The reading half of `fs`, so that every check of the real disk also works on this one. */
  readonly fs = {
    lstatSync: (path: string) => this.#existing(path).stats,
    statSync: (path: string) => this.#existing(this.#realPath(path)).stats,
    realpathSync: (path: string) => this.#realPath(path),
    readlinkSync: (path: string) => this.#real.readlinkSync(this.#existing(path).origin!),
    accessSync: (path: string, mode: number) => {
      const { origin } = this.#existing(path)
      if (origin) this.#real.accessSync(origin, mode)
    },
    readFileSync: (path: string) => {
      const real = this.#realPath(path)
      const bytes = this.peek(real)
      this.dependOn(real, bytes)
      return bytes
    },
    readdirSync: (path: string) =>
      this.list(this.#existing(this.#realPath(path))).map(([name, { stats }]) =>
        Object.assign(Object.create(stats), { name }),
      ),
  } as unknown as Fs

  /** Reads a file without making the transaction depend on it. */
  peek(path: string): Uint8Array {
    const { written, origin } = this.#existing(path)
    return written?.bytes ?? this.#real.readFileSync(origin!)
  }

  /** Makes the transaction depend on a file that it has peeked at, which then had these bytes. */
  dependOn(path: string, bytes: Uint8Array): void {
    const { written, origin } = this.#existing(path)
    if (!written && !this.versions.has(origin!)) this.versions.set(origin!, versionOf(bytes))
  }

  relativeOf = (real: string): string => real.slice(childOf(this.top, '').length - 1) || '/'

  /** A symlink at the end of the path is not followed. */
  find(path: string): StagedNode | undefined {
    try {
      return this.#locate(path).node
    } catch (thrown) {
      if (isGone(codeOf(thrown))) return undefined
      throw thrown
    }
  }

  list(folder: StagedNode): [name: string, node: StagedNode][] {
    const names = new Set([
      ...(folder.origin ? this.#real.readdirSync(folder.origin) : []),
      ...folder.children.keys(),
    ])
    // Another writer's locks and temporary files come and go.
    const lasting = [...names].filter(
      (name) => !name.startsWith(OWN_PREFIX) || !/\.(?:lock2?|tmp)$/.test(name),
    )
    return lasting.sort().flatMap((name) => {
      const node = this.#childOf(folder, name)
      return node ? [[name, node]] : []
    })
  }

  set(real: string, node: StagedNode | undefined): void {
    this.#existing(parentOf(real)).children.set(nameOf(real), node)
  }

  create(real: string, kind: 'file' | 'directory', permissions = 0o644): StagedNode {
    const stats = {
      ino: -++this.#inodes,
      nlink: 1,
      mode: (kind === 'file' ? 0o100000 : 0o40000) | permissions,
      isFile: () => kind === 'file',
      isDirectory: () => kind === 'directory',
      isSymbolicLink: () => false,
    } as Stats
    const node = { stats, children: new Map() }
    this.set(real, node)
    return node
  }

  #fromDisk(origin: string): StagedNode | undefined {
    const stats = lstatOf(this.#real, origin)
    return stats && { origin, stats, children: new Map() }
  }

  #childOf({ children, origin }: StagedNode, name: string): StagedNode | undefined {
    if (!children.has(name)) children.set(name, origin ? this.#fromDisk(childOf(origin, name)) : undefined)
    return children.get(name)
  }

  #existing(path: string): StagedNode {
    const { node } = this.#locate(path)
    if (!node) throw absent(path)
    return node
  }

  #locate(path: string): { real: string; node: StagedNode | undefined } {
    const roots = [this.top, toFull(this.disk.root, '/')]
    if (roots.includes(path)) return { real: this.top, node: this.#root }
    if (!roots.some((root) => isAtOrBelow(path, root))) return { real: path, node: this.#fromDisk(path) }
    const folder = this.#follow(this.#locate(parentOf(path)))
    return { real: childOf(folder.real, nameOf(path)), node: this.#childOf(folder.node, nameOf(path)) }
  }

  /** A symlink that has moved may lead elsewhere from its new place, so it is not followed. */
  #follow({ real, node }: { real: string; node: StagedNode | undefined }): {
    real: string
    node: StagedNode
  } {
    if (node && !node.stats.isSymbolicLink()) return { real, node }
    if (node?.origin !== real) throw absent(real)
    return this.#follow(this.#locate(this.disk.fs.realpathSync(real)))
  }

  #realPath = (path: string): string => this.#follow(this.#locate(path)).real
}
