import { weakMapMemoize } from 'reselect'
import type { State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { isSameList } from '../util/values.js'
import { selectTree } from './derive.js'
import type { Folder } from './tree.js'
import type { Row } from './types.js'

const rowOf = /* @__PURE__ */ weakMapMemoize((record: FileRecord): Row => {
  return Object.freeze({ record, depth: record.path.relative.split('/').length - 2 })
})

const rowsIn = /* @__PURE__ */ weakMapMemoize((folder: Folder): readonly Row[] => {
  const rows: Row[] = []
  for (const child of folder.folders.values()) {
    rows.push(rowOf(child.record!))
    if (child.record!.ui.open) for (const row of rowsIn(child)) rows.push(row)
  }
  for (const child of folder.children) if (child.kind === 'file') rows.push(rowOf(child))
  return Object.freeze(rows)
})

const lastRows = new WeakMap<State['shape'], readonly Row[]>()

/** A change inside a closed folder gives equal rows, which should be the same array. */
const stableRows = /* @__PURE__ */ weakMapMemoize((tree: Folder, shape: State['shape']): readonly Row[] => {
  const rows = rowsIn(tree)
  const last = lastRows.get(shape)
  if (last && isSameList(last, rows)) return last
  lastRows.set(shape, rows)
  return rows
})

/** The visible lines of a file tree: the root's children and those of folders with `ui.open`, folders first. */
export const selectRows = (state: State): readonly Row[] => stableRows(selectTree(state), state.shape)
