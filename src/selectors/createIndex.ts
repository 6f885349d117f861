import type { DeliveredField } from '../store/fields.js'
import { checkState, type State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { selectDerived } from './derive.js'
import { IndexTable, type KeysOf } from './indexTable.js'
import type { FileNode } from './types.js'

/** What a file can be found by. A `Date` stands for its ISO text. */
export type IndexKey = string | number | boolean | Date

/** A selector that finds files by a key. */
export interface FileIndex<Key extends IndexKey = IndexKey, File = FileNode> {
  /** The files that have the key, in path order. It is the same array until one of them changes. */
  (state: State, key: Key | undefined): readonly File[]
  /** The keys that are in use, in natural order. It is the same array until those change. */
  keys(state: State): readonly (Key extends Date ? string : Key)[]
}

/** With `fields`, a change of any other field is ignored, so those are out of date in the records that it gives. */
export function indexOver(keysOf: KeysOf, fields?: readonly DeliveredField[]): FileIndex {
  const table = new IndexTable(keysOf, fields)
  const select = (state: State, key: unknown): readonly FileRecord[] => {
    checkState(state)
    const { nodes, records } = selectDerived(state)
    return table.get(state.shape, nodes, records, key)
  }
  const keys = (state: State): unknown => table.keys(state.shape, selectDerived(state).records)
  return Object.assign(select, { keys, table }) as FileIndex
}

/**
 * Makes a selector that finds files by a key. `keysOf` gives a file's key, a list of keys, or undefined, and runs once
 * for each version of a record. It sees no relations, since those may use the index through `query.lookup`.
 * @example const byTag = createIndex((file) => file.data?.tags); byTag(state, 'tides')
 */
export function createIndex<Key extends IndexKey = IndexKey, Data = FileRecord['data']>(
  keysOf: (file: FileRecord<Data>) => Key | readonly (Key | null | undefined)[] | null | undefined,
): FileIndex<Key, FileNode<Data>> {
  if (typeof keysOf !== 'function')
    throw new TypeError("createIndex needs a function that gives a file's keys.")
  return indexOver(keysOf) as FileIndex as never
}
