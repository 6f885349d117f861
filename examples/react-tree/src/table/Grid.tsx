import { useVirtualizer } from '@tanstack/react-virtual'
import {
  useDeferredValue,
  useEffect,
  useMemo,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactElement,
  type ReactNode,
} from 'react'
import { counted, textOf } from '../format'
import { Icon } from '../Icon'

const ROW_HEIGHT = 36

export interface Column<Row> {
  readonly title: string
  /** What it is sorted and filtered by. */
  valueOf(row: Row): unknown
  show(row: Row): ReactNode
  /** In pixels. By default it follows the first values. */
  readonly width?: number
}

interface Props<Row> {
  rows: readonly Row[]
  columns: readonly Column<Row>[]
  keyOf(row: Row): string | number
  /** Hears which rows must have their values: those in view or, to sort and filter, all. */
  onNeed?(rows: readonly Row[]): void
  children?: ReactNode
}

const collator = new Intl.Collator(undefined, { numeric: true })
const isBlank = (value: unknown): boolean => value === undefined || value === null || value === ''

/** Numbers go by value, also as a CSV's text. Blanks are last either way. */
function compare(a: unknown, b: unknown, direction: number): number {
  if (isBlank(a) || isBlank(b)) return Number(isBlank(a)) - Number(isBlank(b))
  return direction * (Number(a) - Number(b) || collator.compare(textOf(a), textOf(b)))
}

function widthOf<Row>({ title, valueOf }: Column<Row>, rows: readonly Row[]): number {
  const longest = Math.max(title.length + 1, ...rows.slice(0, 30).map((row) => textOf(valueOf(row)).length))
  return Math.min(260, 32 + longest * 9)
}

/** The arrow keys lead from one cell's control to the next. Rows beyond the view come as the focus scrolls. */
function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
  const cell = (event.target as Element).closest('td')
  const row = cell?.parentElement
  const inRow = (other: Element | null | undefined): Element | undefined => other?.children[cell!.cellIndex]
  const top = event.currentTarget.getBoundingClientRect().top + ROW_HEIGHT
  const firstInView = (): Element | undefined =>
    [...event.currentTarget.querySelectorAll('td')].find((one) => one.getBoundingClientRect().top >= top - 1)
  const moves: Record<string, () => Element | null | undefined> = {
    ArrowDown: () => (cell ? inRow(row!.nextElementSibling) : firstInView()),
    ArrowUp: () => cell && inRow(row!.previousElementSibling),
    ArrowLeft: () => cell?.previousElementSibling,
    ArrowRight: () => cell?.nextElementSibling,
  }
  const next = moves[event.key]?.()?.querySelector<HTMLElement>('a, button')
  if (!next) return
  event.preventDefault()
  next.focus()
}

/** A table that sorts and filters, with only the rows in view in the document. */
export function Grid<Row>({ rows, columns, keyOf, onNeed, children }: Props<Row>): ReactElement {
  const [filter, setFilter] = useState('')
  const [sort, setSort] = useState<{ id: string; direction: number }>()
  const query = useDeferredValue(filter.trim().toLowerCase())
  // A field may have the title of the first column.
  const idOf = (column: Column<Row>): string => (column === columns[0] ? '' : `.${column.title}`)
  const sorted = columns.find((column) => idOf(column) === sort?.id)
  const shown = useMemo(() => {
    const matching = query
      ? rows.filter((row) =>
          columns.some((column) => textOf(column.valueOf(row)).toLowerCase().includes(query)),
        )
      : rows
    return sorted
      ? matching.toSorted((a, b) => compare(sorted.valueOf(a), sorted.valueOf(b), sort!.direction))
      : matching
  }, [rows, columns, query, sorted, sort])

  const widths = useMemo(
    () => columns.map((column) => column.width ?? widthOf(column, rows)),
    [columns, rows],
  )
  const scroller = useRef<HTMLDivElement>(null)
  const list = useVirtualizer({
    count: shown.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 12,
  })
  const items = list.getVirtualItems()
  const [from, to] = [items[0]?.index ?? 0, (items.at(-1)?.index ?? -1) + 1]
  const needsAll = Boolean(query || sort?.id)
  useEffect(
    () => onNeed?.(needsAll ? rows : shown.slice(from, to)),
    [onNeed, needsAll, rows, shown, from, to],
  )

  return (
    <div className="card grid">
      <div className="actions">
        <label className="filter">
          <Icon name="search" />
          <input
            aria-label="Filter rows"
            placeholder="Filter rows"
            value={filter}
            onChange={(event) => setFilter(event.target.value)}
          />
        </label>
        <span className="muted spacer">
          {query && `${shown.length.toLocaleString('en')} of `}
          {counted(rows.length, 'row')}
        </span>
        {children}
      </div>
      <div
        ref={scroller}
        className="scroller"
        role="group"
        aria-label="Rows"
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <table
          aria-rowcount={shown.length + 1}
          style={{ minWidth: widths.reduce((sum, width) => sum + width, 0) }}
        >
          <thead>
            <tr>
              {columns.map((column, i) => (
                <th
                  key={idOf(column)}
                  scope="col"
                  style={{ width: widths[i] }}
                  aria-sort={
                    column === sorted ? (sort!.direction > 0 ? 'ascending' : 'descending') : undefined
                  }
                >
                  <button
                    onClick={() =>
                      setSort({ id: idOf(column), direction: column === sorted ? -sort!.direction : 1 })
                    }
                  >
                    {column.title}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            <tr aria-hidden style={{ height: from * ROW_HEIGHT }} />
            {shown.slice(from, to).map((row, i) => (
              <tr key={keyOf(row)} aria-rowindex={from + i + 2} style={{ height: ROW_HEIGHT }}>
                {columns.map((column) => (
                  <td key={idOf(column)}>{column.show(row)}</td>
                ))}
              </tr>
            ))}
            <tr aria-hidden style={{ height: (shown.length - to) * ROW_HEIGHT }} />
          </tbody>
        </table>
      </div>
    </div>
  )
}
