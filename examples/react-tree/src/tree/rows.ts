import { rollup, selectChildren, selectRows, type Row, type State } from 'contexter-store/browser'

/** Without a query, the store's own rows. With one, the matching files under their folders, all open. */
export function rowsSelector(query: string): (state: State) => readonly Row[] {
  if (!query) return selectRows
  const countMatches = rollup((file) => file.path.relative.toLowerCase().includes(query))
  return (state) => {
    const rows: Row[] = []
    function add(folder: string, depth: number): void {
      const children = selectChildren(state, folder).filter(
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
