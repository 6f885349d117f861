import { Fault } from '../../formats/fault.js'
import { childOf, parentOf } from '../../store/paths.js'
import { versionOf } from '../contents.js'
import { SafeDisk } from '../fs/safeDisk.js'
import type { FileDiff } from './diff.js'
import type { StagedNode, StagedTree } from './stagedTree.js'

/** One thing to do on the real disk. `version` is that of the file which it replaces or removes. */
export type Step = { readonly file: string; readonly version?: string | undefined } & (
  | { readonly type: 'makeFolder' | 'removeFolder' | 'remove' }
  | { readonly type: 'replace'; readonly bytes: Uint8Array; readonly mode: number | undefined }
  | { readonly type: 'move'; readonly from: string }
)

/** Receives each staged step. */
export interface Recorder {
  step(step: Step): void
  diff(diff: FileDiff): void
}

/** A disk whose changes go to a staged tree, and are noted as steps for later. */
export class StagedDisk extends SafeDisk {
  constructor(
    private tree: StagedTree,
    private recorder: Recorder,
  ) {
    super(tree.fs)
  }

  override async replace(file: string, bytes: Uint8Array, check: () => void, mode?: number): Promise<void> {
    check()
    this.checkReplaceable(file)
    this.#makeFolder(parentOf(file))
    const before = this.read(file)
    const node = this.tree.find(file) ?? this.tree.create(file, 'file', mode)
    // The caller may go on to use its buffer.
    const after = new Uint8Array(bytes)
    node.written = { bytes: after }
    this.recorder.step({ type: 'replace', file, bytes: after, mode, version: before && versionOf(before) })
    this.recorder.diff({ path: this.tree.relativeOf(file), mode: node.stats.mode, before, after })
  }

  override async move(from: string, to: string, check: () => void): Promise<void> {
    check()
    this.#makeFolder(parentOf(to))
    const [node, other] = [this.tree.find(from)!, this.tree.find(to)]
    const isItself = other?.stats.ino === node.stats.ino && from.toLowerCase() === to.toLowerCase()
    const version = other && !isItself ? this.#noteRemoval(to) : undefined
    this.recorder.step({ type: 'move', from, file: to, version })
    this.#noteMove(node, from, to)
    this.tree.set(from, undefined)
    this.tree.set(to, node)
  }

  override async remove(file: string, check: () => void = () => {}): Promise<void> {
    check()
    this.recorder.step({ type: 'remove', file, version: this.#noteRemoval(file) })
    this.tree.set(file, undefined)
  }

  override removeFolder(folder: string): void {
    if (this.fs.readdirSync(folder).length > 0) return
    this.recorder.step({ type: 'removeFolder', file: folder })
    this.tree.set(folder, undefined)
  }

  #makeFolder(folder: string): void {
    const stats = this.stat(folder)
    if (stats && !stats.isDirectory()) throw new Fault('ENOTDIR', 'a file is where its folder would be.')
    if (stats) return
    this.#makeFolder(parentOf(folder))
    this.tree.create(folder, 'directory')
    this.recorder.step({ type: 'makeFolder', file: folder })
  }

  #noteRemoval(file: string): string {
    const before = this.readEntry(file)!
    this.recorder.diff({ path: this.tree.relativeOf(file), mode: this.stat(file)!.mode, before })
    return versionOf(before)
  }

  #noteMove(node: StagedNode, from: string, to: string): void {
    const { relativeOf } = this.tree
    if (!node.stats.isDirectory())
      return this.recorder.diff({ path: relativeOf(from), to: relativeOf(to), mode: node.stats.mode })
    for (const [name, child] of this.tree.list(node))
      this.#noteMove(child, childOf(from, name), childOf(to, name))
  }
}
