import { defaultRangeExtractor, useVirtualizer, type Range } from '@tanstack/react-virtual'
import type { SortedAs } from 'contexter-store/browser'
import { useSelector, useStore } from 'contexter-store/react'
import {
  useCallback,
  useEffect,
  useRef,
  useState,
  type CSSProperties,
  type KeyboardEvent,
  type ReactElement,
  type ReactNode,
} from 'react'
import { cellTextOf } from '../format'
import { adjust, selectPlace, selectVisit } from '../place'
import { useKeptScroll } from '../preview/useKeptScroll'
import { keptScroll } from '../scroll'

const ROW_HEIGHT = 36
const AMBIGUOUS = 'sorted as text: the day or the month could be first'

export interface Column<Row> {
  readonly title: string
  /** The field that it sorts by. The first column has none, and gives the table's own order. */
  readonly field?: string
  /** In pixels. */
  readonly width: number
  show(row: Row): ReactNode
}

interface Props<Row> {
  count: number
  /** Undefined for a row that has not been fetched. */
  rowAt(index: number): Row | undefined
  keyOf(row: Row): string | number
  columns: readonly Column<Row>[]
  sortedAs: SortedAs | undefined
  /** Hears which rows are in view. */
  onRange?(first: number, last: number): void
  /** The index of a row that gets the focus when it comes. */
  added?: number
  /** The index of a row that a search has found. */
  found?: number
}

export function widthOf(title: string, values: readonly unknown[]): number {
  return Math.min(260, 44 + Math.max(title.length, ...values.map((value) => cellTextOf(value).length)) * 9)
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

/** A table with only the rows in view in the document. Its sort lives in the URL. */
export function Grid<Row>({
  count,
  rowAt,
  keyOf,
  columns,
  sortedAs,
  onRange,
  added = -1,
  found = -1,
}: Props<Row>): ReactElement {
  const store = useStore()
  const { sort, order, text, value } = useSelector(selectPlace)
  const visit = useSelector(selectVisit)
  const scroller = useRef<HTMLDivElement>(null)
  useKeptScroll('table', scroller)
  const list = useVirtualizer({
    rangeExtractor: useCallback(
      (range: Range) =>
        [...new Set([...defaultRangeExtractor(range), added])]
          .filter((i) => i >= 0 && i < range.count)
          .sort((a, b) => a - b),
      [added],
    ),
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  })
  const indexes = list.getVirtualIndexes()
  const [first = 0, last = 0] = [indexes[0], indexes.at(-1)]
  useEffect(() => onRange?.(first, last), [onRange, first, last])

  // Another order or filter starts at the top.
  const question = JSON.stringify([sort, order, text, value])
  const asked = useRef(question)
  useEffect(
    () =>
      void (
        asked.current !== question && ((asked.current = question), scroller.current!.scrollTo({ top: 0 }))
      ),
    [question],
  )

  useEffect(() => {
    if (found < 0 || keptScroll('table') !== undefined) return
    scroller.current!.scrollTop = found * ROW_HEIGHT - scroller.current!.clientHeight / 2
    const timer = setTimeout(
      () =>
        scroller.current
          ?.querySelector(`[aria-rowindex="${found + 2}"] mark`)
          ?.scrollIntoView({ block: 'nearest', inline: 'center' }),
      100,
    )
    return () => clearTimeout(timer)
  }, [found, visit])

  // The row with the focus stays in the document, wherever scrolling or other changes push it.
  const [focused, setFocused] = useState<{ row: Row; at: number }>()
  const toRow = (row: Row | undefined, at: number, isHeld = false): ReactElement =>
    row === undefined ? (
      <tr key={`/${at}`} aria-hidden style={{ height: ROW_HEIGHT }} />
    ) : (
      <tr
        key={keyOf(row)}
        ref={at === added ? focusFirstField : undefined}
        className={isHeld ? 'held' : undefined}
        aria-rowindex={at + 2}
        style={{ height: ROW_HEIGHT }}
        onFocus={() => setFocused({ row, at })}
        onBlur={({ currentTarget, relatedTarget }) =>
          document.hasFocus() && !currentTarget.contains(relatedTarget) && setFocused(undefined)
        }
      >
        {columns.map((column) => (
          <td key={column.field ?? '/'}>{column.show(row)}</td>
        ))}
      </tr>
    )
  const rows = indexes.flatMap((at, i) => [
    ...gap(`//${at}`, at - (indexes[i - 1] ?? -1) - 1),
    toRow(rowAt(at), at),
  ])
  if (focused && focused.at < count && !rows.some(({ key }) => key === String(keyOf(focused.row))))
    rows.splice(focused.at < first ? 0 : rows.length, 0, toRow(focused.row, focused.at, true))

  return (
    <div
      ref={scroller}
      className="scroller"
      role="group"
      aria-label="Rows"
      tabIndex={0}
      style={{ '--first': `${columns[0]!.width}px` } as CSSProperties}
      onKeyDown={onKeyDown}
    >
      <table
        aria-rowcount={count + 1}
        style={{ minWidth: columns.reduce((sum, { width }) => sum + width, 0) }}
      >
        <thead>
          <tr>
            {columns.map(({ title, field, width }) => {
              const isSorted = (field ?? '') === (sort ?? '')
              const isAmbiguous = isSorted && sortedAs === 'ambiguous'
              return (
                <th
                  key={field ?? '/'}
                  scope="col"
                  style={{ width: isAmbiguous ? 420 : width }}
                  aria-sort={isSorted && (sort || order) ? (order ? 'descending' : 'ascending') : undefined}
                >
                  <button
                    onClick={() =>
                      adjust(store, { sort: field, order: isSorted && !order ? 'desc' : undefined })
                    }
                  >
                    {title}
                    {isAmbiguous && <span className="muted"> ({AMBIGUOUS})</span>}
                  </button>
                </th>
              )
            })}
          </tr>
        </thead>
        <tbody>
          {rows}
          {gap('//', count - (indexes.at(-1) ?? -1) - 1)}
        </tbody>
      </table>
      {count === 0 && (text || value) && <p className="muted none">No row matches.</p>}
    </div>
  )
}
