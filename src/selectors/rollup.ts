import { pathIn, type State } from '../store/state.js'
import { selectTree } from './derive.js'
import { folderAt, recordAt, type Folder } from './tree.js'
import type { FileNode } from './types.js'

/** Makes a selector that counts the matching files at or below a path. Each record is tested once. */
export function rollup(predicate: (file: FileNode) => unknown): (state: State, path?: string) => number {
  const counts = new WeakMap<Folder | FileNode, number>()

  function countFile(file: FileNode): number {
    if (!counts.has(file)) counts.set(file, predicate(file) ? 1 : 0)
    return counts.get(file)!
  }

  function countFolder(folder: Folder): number {
    let count = counts.get(folder)
    if (count !== undefined) return count
    count = 0
    for (const child of folder.children) if (child.kind === 'file') count += countFile(child)
    for (const child of folder.folders.values()) count += countFolder(child)
    counts.set(folder, count)
    return count
  }

  return (state, path = '/') => {
    const tree = selectTree(state)
    const relative = pathIn(state, path)
    const folder = folderAt(tree, relative)
    if (folder) return countFolder(folder)
    const file = recordAt(tree, relative)
    return file ? countFile(file) : 0
  }
}
