import type { Call } from '../../editing/calls.js'
import { Fault } from '../../formats/fault.js'
import { childOf, parentOf } from '../../util/paths.js'
import { SafeDisk } from '../fs/safeDisk.js'
import type { Intent } from '../journal/commit.js'
import { FOLDER } from '../journal/steps.js'
import { versionOf } from '../version.js'
import type { StagedEvent } from './patch.js'
import type { StagedNode, StagedTree } from './stagedTree.js'

/** Receives what is staged: each change to make on the real disk, and what it does to each file. */
export interface Recorder {
  intent(intent: Intent): void
  event(event: StagedEvent): void
}

/** A disk whose changes go to a staged tree, and are noted for later. */
export class StagedDisk extends SafeDisk {
  /** For each change so far, the call that takes it back. Undefined where there is none, as for a removed symlink. */
  readonly inverses: (Call | undefined)[] = []

  constructor(
    protected tree: StagedTree,
    private recorder: Recorder,
  ) {
    super(tree.fs)
  }

  override async replace(file: string, bytes: Uint8Array, check: () => void, mode?: number): Promise<void> {
    check()
    this.checkReplaceable(file)
    this.stageFolder(parentOf(file))
    const { relativeOf } = this.tree
    const [path, before] = [relativeOf(file), this.read(file)]
    const node = this.tree.find(file) ?? this.tree.create(file, 'file', mode)
    // The caller may go on to use its buffer.
    const after = new Uint8Array(bytes)
    node.written = { bytes: after, mode: node.written ? node.written.mode : mode }
    const attributes = { like: node.origin && relativeOf(node.origin), mode: node.written.mode }
    this.recorder.intent({ type: 'write', path, bytes: after, oldBytes: before, attributes })
    this.recorder.event({ file: node, path, mode: node.stats.mode, before, after })
    const replaces = versionOf(after)
    this.inverses.push(
      before ? { type: 'write', path, content: before, replaces } : { type: 'remove', path, replaces },
    )
  }

  override async move(from: string, to: string, check: () => void): Promise<void> {
    check()
    this.stageFolder(parentOf(to))
    const { relativeOf, versions } = this.tree
    const [node, other] = [this.tree.find(from)!, this.tree.find(to)]
    const isItself = other?.stats.ino === node.stats.ino && from.toLowerCase() === to.toLowerCase()
    if (other && !isItself) await this.remove(to)
    const before = node.written ? versionOf(node.written.bytes) : versions.get(node.origin!)
    this.recorder.intent({ type: 'move', from: relativeOf(from), path: relativeOf(to), before })
    this.inverses.push({ type: 'move', path: relativeOf(to), to: relativeOf(from), replaces: before })
    this.#noteMove(node, relativeOf(from), relativeOf(to))
    this.tree.set(from, undefined)
    this.tree.set(to, node)
  }

  override async remove(file: string, check: () => void = () => {}): Promise<void> {
    check()
    const [node, path] = [this.tree.find(file)!, this.tree.relativeOf(file)]
    const isLink = node.stats.isSymbolicLink()
    const before = isLink ? new TextEncoder().encode(this.fs.readlinkSync(file)) : this.read(file)!
    this.recorder.intent({ type: 'remove', path, before: versionOf(before) })
    this.recorder.event({ file: node, path, mode: node.stats.mode, before })
    this.inverses.push(
      isLink ? undefined : { type: 'write', path, content: before, mode: node.stats.mode & 0o777 },
    )
    this.tree.set(file, undefined)
  }

  override removeFolder(folder: string): void {
    if (this.fs.readdirSync(folder).length > 0) return
    this.recorder.intent({ type: 'remove', path: this.tree.relativeOf(folder), before: FOLDER })
    this.inverses.push({ type: 'mkdir', path: this.tree.relativeOf(folder) })
    this.tree.set(folder, undefined)
  }

  override async makeFolder(folder: string): Promise<void> {
    this.stageFolder(folder)
  }

  /** `like` is the folder whose place it takes. */
  protected stageFolder(folder: string, like?: string): void {
    const stats = this.stat(folder)
    if (stats && !stats.isDirectory()) throw new Fault('ENOTDIR', 'a file is where its folder would be.')
    if (stats) return
    this.stageFolder(parentOf(folder))
    this.tree.create(folder, 'directory')
    this.recorder.intent({ type: 'makeFolder', path: this.tree.relativeOf(folder), like })
    this.inverses.push({ type: 'rmdir', path: this.tree.relativeOf(folder) })
  }

  #noteMove(node: StagedNode, path: string, to: string): void {
    if (!node.stats.isDirectory()) return this.recorder.event({ file: node, path, to, mode: node.stats.mode })
    for (const [name, child] of this.tree.list(node))
      this.#noteMove(child, childOf(path, name), childOf(to, name))
  }
}

/** For a disk that cannot move a folder. If something unseen stays behind, removing the old one fails, and all is undone. */
export class FileByFileDisk extends StagedDisk {
  override async move(from: string, to: string, check: () => void): Promise<void> {
    const node = this.tree.find(from)!
    if (!node.stats.isDirectory()) return super.move(from, to, check)
    check()
    const { relativeOf } = this.tree
    this.stageFolder(parentOf(to))
    const earlier = this.inverses.length
    this.stageFolder(to, relativeOf(from))
    for (const [name] of this.tree.list(node))
      await this.move(childOf(from, name), childOf(to, name), () => {})
    this.removeFolder(from)
    // Its ignored files could not be moved back one by one.
    this.inverses.splice(earlier, Infinity, { type: 'move', path: relativeOf(to), to: relativeOf(from) })
  }
}
