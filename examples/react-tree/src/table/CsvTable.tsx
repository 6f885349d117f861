import { useStore } from 'contexter-store/react'
import { useMemo, useState, type ReactElement } from 'react'
import { addItem, removeValue } from '../edit/values'
import type { Editable } from '../edit/written'
import { Icon } from '../Icon'
import { Cell, fieldOf } from './Cell'
import { Grid, type Column } from './Grid'

/** A row is known by its place in the file, however it is sorted. */
export function CsvTable({
  rows,
  file,
}: {
  rows: readonly unknown[]
  file: Editable | undefined
}): ReactElement {
  const store = useStore()
  const [addedAt, setAddedAt] = useState<number>()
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
            {file && (
              <button
                className="remove"
                tabIndex={-1}
                aria-label={`Remove row ${i + 1}`}
                onClick={() => removeValue(store, file.path, [i], rows[i])}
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
            file={file}
            keys={[i, field]}
            label={`${field} in row ${i + 1}`}
            like=""
          />
        ),
      })),
    ],
    [store, rows, fields, file],
  )

  if (rows.length === 0) return <p className="muted">This table has no rows.</p>
  // A row with nothing in it would be skipped when the file is read.
  const cells = fields.map((field, i) => [field, i === 0 ? 'new' : ''] as const)
  const added = Array.isArray(rows[0]) ? cells.map(([, text]) => text) : Object.fromEntries(cells)
  return (
    <Grid rows={places} columns={columns} keyOf={Number} added={addedAt}>
      {file && (
        <button
          className="button"
          onClick={() => (setAddedAt(rows.length), addItem(store, file.path, added))}
        >
          Add a row
        </button>
      )}
    </Grid>
  )
}
