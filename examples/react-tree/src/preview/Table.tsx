import { useState, type ReactElement } from 'react'
import { counted } from '../format'

const STEP = 300

const textOf = (cell: unknown): string =>
  typeof cell === 'object' ? JSON.stringify(cell) : String(cell ?? '')

export function Table({ rows }: { rows: readonly Record<string, unknown>[] }): ReactElement {
  const [shown, setShown] = useState(STEP)
  const visible = rows.slice(0, shown).map((row) => new Map(Object.entries(row ?? {})))
  const columns = [...new Set(visible.flatMap((row) => [...row.keys()]))]
  if (rows.length === 0) return <p className="muted">This table has no rows.</p>
  return (
    <>
      <table className="card">
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {visible.map((row, i) => (
            <tr key={i}>
              {columns.map((column) => (
                <td key={column}>{textOf(row.get(column))}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > shown && (
        <button className="more" onClick={() => setShown(shown * 3)}>
          Show more of {counted(rows.length, 'row')}
        </button>
      )}
    </>
  )
}
