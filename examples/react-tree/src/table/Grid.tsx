import { defaultRangeExtractor, useVirtualizer, type Range } from '@tanstack/react-virtual'
import {
  useCallback,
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
  /** The key of a row that gets the focus when it comes. */
  added?: string | number
  /** Controls for the rows that the filter leaves. */
  actionsFor?(rows: readonly Row[]): ReactNode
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

const focusFirstField = (row: HTMLElement | null): void =>
  row?.querySelector<HTMLElement>('.field > button')?.focus()

const gap = (key: string, rows: number): ReactElement[] =>
  rows > 0 ? [<tr key={key} aria-hidden style={{ height: rows * ROW_HEIGHT }} />] : []

/** A table that sorts and filters, with only the rows in view in the document. */
export function Grid<Row>({
  rows,
  columns,
  keyOf,
  onNeed,
  added,
  actionsFor,
  children,
}: Props<Row>): ReactElement {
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
  // The row with the focus stays in the document, wherever other changes push it.
  const [focused, setFocused] = useState<string | number>()
  const held = useMemo(
    () => shown.flatMap((row, i) => (keyOf(row) === focused || keyOf(row) === added ? i : [])),
    [shown, keyOf, focused, added],
  )
  const list = useVirtualizer({
    rangeExtractor: useCallback(
      (range: Range) => [...new Set([...defaultRangeExtractor(range), ...held])].sort((a, b) => a - b),
      [held],
    ),
    count: shown.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 12,
  })
  const indexes = list.getVirtualIndexes()
  const needsAll = Boolean(query || sort?.id)
  useEffect(
    () => onNeed?.(needsAll ? rows : indexes.map((i) => shown[i]!)),
    [onNeed, needsAll, rows, shown, indexes],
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
        {actionsFor?.(shown)}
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
            {indexes.flatMap((at, i) => {
              const [row, key] = [shown[at]!, keyOf(shown[at]!)]
              return [
                ...gap(`/${at}`, at - (indexes[i - 1] ?? -1) - 1),
                <tr
                  key={key}
                  ref={key === added ? focusFirstField : undefined}
                  aria-rowindex={at + 2}
                  style={{ height: ROW_HEIGHT }}
                  onFocus={() => setFocused(key)}
                >
                  {columns.map((column) => (
                    <td key={idOf(column)}>{column.show(row)}</td>
                  ))}
                </tr>,
              ]
            })}
            {gap('/', shown.length - (indexes.at(-1) ?? -1) - 1)}
          </tbody>
        </table>
      </div>
    </div>
  )
}
