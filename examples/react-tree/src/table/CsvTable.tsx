import { useStore } from 'contexter-store/react'
import { useMemo, type ReactElement } from 'react'
import { addItem, removeValue } from '../edit/values'
import { Icon } from '../Icon'
import { Cell, fieldOf } from './Cell'
import { Grid, type Column } from './Grid'

/** `path` is the file, where it can be edited. A row is known by its place in the file, however it is sorted. */
export function CsvTable({
  rows,
  path,
}: {
  rows: readonly unknown[]
  path: string | undefined
}): ReactElement {
  const store = useStore()
  const places = useMemo(() => [...rows.keys()], [rows])
  const fields = useMemo(() => {
    const names = new Set<string>()
    for (const row of rows) for (const name of Object.keys(row ?? {})) names.add(name)
    return [...names].map((name) => (Array.isArray(rows[0]) ? Number(name) : name))
  }, [rows])

  const columns = useMemo(
    (): Column<number>[] => [
      {
        title: 'Row',
        width: 84,
        valueOf: (i) => i + 1,
        show: (i) => (
          <span className="cell muted place">
            {i + 1}
            {path && (
              <button
                className="remove"
                tabIndex={-1}
                aria-label={`Remove row ${i + 1}`}
                onClick={() => removeValue(store, path, [i], rows[i])}
              >
                <Icon name="cross" />
              </button>
            )}
          </span>
        ),
      },
      ...fields.map((field) => ({
        title: String(field),
        valueOf: (i: number) => fieldOf(rows[i], field),
        show: (i: number) => (
          <Cell
            value={fieldOf(rows[i], field)}
            path={path}
            keys={[i, field]}
            label={`${field} in row ${i + 1}`}
            like=""
          />
        ),
      })),
    ],
    [store, rows, fields, path],
  )

  if (rows.length === 0) return <p className="muted">This table has no rows.</p>
  // A row with nothing in it would be skipped when the file is read.
  const cells = fields.map((field, i) => [field, i === 0 ? 'new' : ''] as const)
  const added = Array.isArray(rows[0]) ? cells.map(([, text]) => text) : Object.fromEntries(cells)
  return (
    <Grid rows={places} columns={columns} keyOf={(i) => i}>
      {path && (
        <button className="button" onClick={() => addItem(store, path, added)}>
          Add a row
        </button>
      )}
    </Grid>
  )
}
