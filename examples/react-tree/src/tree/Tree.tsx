import { defaultRangeExtractor, useVirtualizer } from '@tanstack/react-virtual'
import { selectGit } from 'contexter-store/browser'
import { useSelector, useStatus, useStore } from 'contexter-store/react'
import { useEffect, useMemo, useRef, type ReactElement } from 'react'
import { select, selectSelected } from '../place'
import { withRemoved } from './git'
import { placesOf, rowsSelector } from './rows'
import { ROW_HEIGHT, rowId, TreeRow } from './TreeRow'
import { useDragging } from './useDragging'
import { useTreeKeys } from './useTreeKeys'

export function Tree({ query }: { query: string }): ReactElement {
  const store = useStore()
  const status = useStatus()
  const present = useSelector(useMemo(() => rowsSelector(query), [query]))
  const { removed } = useSelector(selectGit)
  const rows = useMemo(
    () => withRemoved(present, removed, store.getState().files, query),
    [store, present, removed, query],
  )
  const { handlers, target } = useDragging()
  const selected = useSelector(selectSelected)
  const index = useMemo(
    () => rows.findIndex((row) => row.record.path.relative === selected),
    [rows, selected],
  )
  const { positions, sizes } = useMemo(() => placesOf(rows), [rows])
  const onKeyDown = useTreeKeys(rows, index, query !== '')

  const scroller = useRef<HTMLDivElement>(null)
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 12,
    // The selected row stays in the document, for aria-activedescendant.
    rangeExtractor: (range) =>
      [...new Set([...defaultRangeExtractor(range), index])].filter((i) => i >= 0).sort((a, b) => a - b),
  })
  const isShown = index >= 0
  useEffect(() => {
    // Only a new selection scrolls, and not a file that arrives above it.
    if (isShown) document.getElementById(rowId(selected!))?.scrollIntoView({ block: 'nearest' })
  }, [selected, isShown])

  return (
    <>
      {rows.length === 0 && status === 'ready' && (
        <p className="muted empty">{query ? 'No file matches.' : 'This folder has no files.'}</p>
      )}
      <div
        id="tree"
        ref={scroller}
        role="tree"
        aria-label="Files"
        tabIndex={0}
        hidden={rows.length === 0}
        aria-activedescendant={isShown ? rowId(selected!) : undefined}
        className={target === '/' ? 'target' : undefined}
        {...handlers}
        onKeyDown={onKeyDown}
        onFocus={(event) =>
          !isShown &&
          rows[0] &&
          event.target.matches(':focus-visible') &&
          select(store, rows[0].record.path.relative)
        }
      >
        <div role="none" className="rows" style={{ height: list.getTotalSize() }}>
          {list.getVirtualItems().map(({ index: i, start }) => {
            const { record, depth } = rows[i]!
            return (
              <div role="none" className="slot" key={record.path.relative} style={{ top: start }}>
                <TreeRow
                  record={record}
                  depth={depth}
                  position={positions[i]!}
                  siblings={sizes.get(record.path.dir)!}
                  isSelected={i === index}
                  isTarget={record.path.relative === target}
                  isFiltered={query !== ''}
                />
              </div>
            )
          })}
        </div>
      </div>
    </>
  )
}
