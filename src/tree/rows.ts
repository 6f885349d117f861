import { rollup } from '../selectors/rollup.js'
import { selectRows } from '../selectors/rows.js'
import { selectChildren } from '../selectors/select.js'
import type { FileNode, Row } from '../selectors/types.js'
import { recordIn, type State } from '../store/state.js'
import { NO_UI } from '../store/ui.js'
import { childOf, describePath, parentOf } from '../util/paths.js'
import { groupBy } from '../util/values.js'

/** The `type` of a row that stands for a file which git knows, and which is gone. */
export const REMOVED = 'removed'

/** Without a filter, the store's own rows. With one, the matching files under their folders, all open. */
export function rowsSelector(filter: string): (state: State) => readonly Row[] {
  if (!filter) return selectRows
  const countMatches = rollup((file) => file.path.relative.toLowerCase().includes(filter))
  return (state) => {
    const rows: Row[] = []
    function add(folder: string, depth: number): void {
      const children: readonly FileNode[] = selectChildren(state, folder).filter(
        (child) => countMatches(state, child.path.relative) > 0,
      )
      for (const record of children) {
        if (record.kind !== 'directory') continue
        rows.push({ record, depth })
        add(record.path.relative, depth + 1)
      }
      for (const record of children) if (record.kind === 'file') rows.push({ record, depth })
    }
    add('/', 0)
    return rows
  }
}

/** A removed file has no record. It gets a stand-in, last in the nearest folder that is left. */
export function withRemoved(
  rows: readonly Row[],
  removed: readonly string[],
  state: State,
  filter: string,
): readonly Row[] {
  if (removed.length === 0) return rows
  const standIns = removed
    .filter((path) => !recordIn(state, path) && path.toLowerCase().includes(filter))
    .map((relative): FileNode => {
      let dir = parentOf(relative)
      while (!recordIn(state, dir)) dir = parentOf(dir)
      const path = describePath('', relative, dir, relative.slice(childOf(dir, '').length))
      return { kind: 'file', type: REMOVED, path, data: undefined, ui: NO_UI }
    })
  const byFolder = groupBy(standIns, ({ path }) => path.dir)
  const result: Row[] = []
  const open = ['/']
  function closeDownTo(depth: number): void {
    while (open.length > depth)
      for (const record of byFolder.get(open.pop()!) ?? []) result.push({ record, depth: open.length })
  }
  for (const row of rows) {
    closeDownTo(row.depth + 1)
    result.push(row)
    if (row.record.kind === 'directory' && (filter || row.record.ui.open)) open.push(row.record.path.relative)
  }
  closeDownTo(0)
  return result
}

/** Most rows are not in the document, so each must tell a screen reader its place among its siblings. */
export function placesOf(rows: readonly Row[]): { positions: number[]; sizes: Map<string, number> } {
  const sizes = new Map<string, number>()
  const positions = rows.map(({ record: { path } }) => {
    const position = (sizes.get(path.dir) ?? 0) + 1
    sizes.set(path.dir, position)
    return position
  })
  return { positions, sizes }
}
