import type { Shape } from '../store/shape.js'
import type { FileRecord, RecordChange } from '../store/types.js'
import { EMPTY, patchSorted, type List } from './patchSorted.js'
import { walk, type Folder } from './tree.js'

/** With more changes than this share of an array, taking its order from the tree beats sorting them. */
const MANY = 1 / 16

/** One array per filetype. An array that no change concerns stays the same object. */
export function patchArrays(
  shape: Shape,
  old: ReadonlyMap<string, List>,
  changes: readonly RecordChange[],
  tree: Folder,
): Map<string, List> {
  const touched = new Set<string | undefined>()
  for (const { before, after } of changes) touched.add(before?.type).add(after?.type)

  function patch(type: string, list: List): List {
    const belongs = (record: FileRecord): boolean => record.type === type && record.kind === 'file'
    if (changes.length < Math.max(list.length * MANY, 64)) return patchSorted(list, changes, belongs)
    const files: FileRecord[] = []
    walk(tree, (record) => belongs(record) && files.push(record))
    return Object.freeze(files)
  }
  return new Map(
    shape.arrays.map(([type]) => {
      const list = old.get(type) ?? EMPTY
      return [type, touched.has(type) ? patch(type, list) : list]
    }),
  )
}
