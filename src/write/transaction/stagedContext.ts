import type { FileSystem } from '../../ingest/disk/fileSystem.js'
import { describePath, toFull } from '../../util/paths.js'
import type { WriteContext } from '../context.js'
import type { StagedNode, StagedTree } from './stagedTree.js'

/** A store's disk and records as they will be once the staged changes are made. */
export function stagedContext(real: WriteContext, tree: StagedTree): WriteContext {
  const { root } = real.disk
  const nodeAt = (relative: string): StagedNode | undefined => tree.find(toFull(root, relative))
  /** The path by which the store knows a node. One that has not moved may have been reached through a symlink. */
  const knownPath = (relative: string, node: StagedNode): string =>
    node === tree.find(node.origin!) ? relative : tree.relativeOf(node.origin!)

  return {
    ...real,
    disk: { root, fs: tree.fs as unknown as FileSystem, journalDisk: real.disk.journalDisk },
    currentRecord: () => undefined,
    // A transaction is checked at its end, so that two files can swap their ids.
    uniqueValues: undefined,
    recordAt(relative) {
      const node = nodeAt(relative)
      if (!node || node.written) return node?.written?.entry
      return node.origin
        ? real.recordAt(knownPath(relative, node))
        : { kind: 'directory', type: 'directory', path: describePath(root, relative) }
    },
    isFilteredOut(relative) {
      const node = nodeAt(relative)
      if (node?.written) return !node.written.entry
      return Boolean(node?.origin) && real.isFilteredOut(knownPath(relative, node!))
    },
  }
}
