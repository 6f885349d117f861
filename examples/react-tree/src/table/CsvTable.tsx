import { sortValues, type FileRecord } from 'contexter-store/browser'
import { useSelector, useStore } from 'contexter-store/react'
import { useDeferredValue, useMemo, useState, type ReactElement } from 'react'
import { addItem, removeValue } from '../edit/values'
import type { Editable } from '../edit/written'
import { textOf } from '../format'
import { Icon } from '../Icon'
import { adjust, selectPlace } from '../place'
import { bestMatch, useFinder } from '../preview/found'
import { Cell, fieldOf } from './Cell'
import { Grid, widthOf, type Column } from './Grid'
import { MOST_VALUES, TableBar, valueIn } from './TableBar'
import { useHeader } from './useHeader'

interface Props {
  record: FileRecord
  rows: readonly unknown[]
  file: Editable | undefined
}

/** A row is known by its place in the file, however it is sorted. */
export function CsvTable({ record, rows, file }: Props): ReactElement {
  const store = useStore()
  const { sort, order, text = '', field: filtered, value } = useDeferredValue(useSelector(selectPlace))
  const fields = useHeader(record, rows)
  const [addedAt, setAddedAt] = useState<number>()

  const { order: sorted, sortedAs } = useMemo(
    () =>
      sortValues(
        rows.map((row, i) => (sort ? fieldOf(row, sort) : i)),
        { reverse: Boolean(order) },
      ),
    [rows, sort, order],
  )
  const matching = useMemo(() => {
    const wanted = text.trim().toLowerCase()
    return wanted
      ? sorted.filter((i) =>
          Object.values(rows[i] ?? {}).some((cell) => textOf(cell).toLowerCase().includes(wanted)),
        )
      : sorted
  }, [rows, sorted, text])
  const groups = useMemo(() => {
    const counts = new Map<unknown, number>()
    for (const i of filtered ? matching : [])
      counts.set(fieldOf(rows[i], filtered!) ?? '', (counts.get(fieldOf(rows[i], filtered!) ?? '') ?? 0) + 1)
    return Array.from(counts, ([key, count]) => ({ key, count }))
      .sort((a, b) => b.count - a.count)
      .slice(0, MOST_VALUES)
  }, [rows, matching, filtered])
  const shown = useMemo(
    () =>
      filtered && value
        ? matching.filter((i) => (fieldOf(rows[i], filtered) ?? '') === valueIn(value))
        : matching,
    [rows, matching, filtered, value],
  )
  const finder = useFinder()
  const found = useMemo(
    () =>
      finder
        ? bestMatch(
            shown.map((i) => Object.values(rows[i] ?? {})),
            finder,
          )
        : -1,
    [rows, shown, finder],
  )

  const columns = useMemo(
    (): Column<number>[] => [
      {
        title: 'Row',
        width: 84,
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
        field: String(field),
        width: widthOf(
          String(field),
          rows.slice(0, 30).map((row) => fieldOf(row, field)),
        ),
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

  function addRow(path: string): void {
    // A row with nothing in it would be skipped when the file is read.
    const cells = fields.map((field, i) => [field, i === 0 ? 'new' : ''] as const)
    adjust(store, { text: undefined, field: undefined, value: undefined })
    setAddedAt(rows.length)
    void addItem(
      store,
      path,
      Array.isArray(rows[0]) ? cells.map(([, cell]) => cell) : Object.fromEntries(cells),
    )
  }

  return (
    <div className="card grid">
      <TableBar fields={fields.map(String)} groups={groups} shown={shown.length} total={rows.length}>
        {file && fields.length > 0 && (
          <button className="button" onClick={() => addRow(file.path)}>
            Add a row
          </button>
        )}
      </TableBar>
      <Grid
        count={shown.length}
        rowAt={(i) => shown[i]}
        keyOf={Number}
        columns={columns}
        sortedAs={sortedAs}
        added={addedAt === undefined ? -1 : shown.indexOf(addedAt)}
        found={found}
      />
    </div>
  )
}
