import { createElement, useEffect, useId, useMemo, useRef, useState, type ReactElement } from 'react'
import { useSelector, useStable, useStatus } from '../react/hooks.js'
import { useStore } from '../react/provider.js'
import { selectGit } from '../selectors/git.js'
import { toRelative } from '../util/paths.js'
import { TreeChanges } from './changes.js'
import { handlersOf } from './handlers.js'
import { placesOf, rowsSelector, withRemoved } from './rows.js'
import { reveal, selectTreeUi, updateTreeUi } from './selection.js'
import { TreeRow } from './treeRow.js'
import type { FileTreeProps } from './types.js'
import { useRowsInView } from './useRowsInView.js'

/**
 * The provider's store as a tree of files. It fills its container's height, and has only the rows in view in the
 * document. It needs `contexter-store/tree.css`.
 * @example <FileTree onOpen={(path) => setPath(path)} editable />
 */
export function FileTree(props: FileTreeProps): ReactElement {
  const { current, history, rowHeight = 30, label = 'Files' } = props
  const filter = props.filter?.trim().toLowerCase() ?? ''
  const store = useStore()
  const isReady = useStatus() === 'ready'
  const present = useSelector(useMemo(() => rowsSelector(filter), [filter]))
  const { removed } = useStable(selectGit)
  const rows = useMemo(
    () => withRemoved(present, removed, store.getState(), filter),
    [store, present, removed, filter],
  )
  const { positions, sizes } = useMemo(() => placesOf(rows), [rows])
  const { selected, renaming, error, canSkip } = useStable(selectTreeUi)
  const chosen = useMemo(() => new Set(selected), [selected])
  const focused = selected.at(-1)
  const index = useMemo(
    () => (focused ? rows.findIndex(({ record }) => record.path.relative === focused) : -1),
    [rows, focused],
  )
  const [target, setTarget] = useState<string>()
  const [typed] = useState({ text: '', at: 0 })
  const dragged = useRef<readonly string[]>(undefined)
  const scroller = useRef<HTMLDivElement>(null)
  const [start, end] = useRowsInView(scroller, rowHeight)
  const prefix = useId()
  const idOf = (path: string): string => prefix + encodeURIComponent(path)
  const changes = new TreeChanges(store, props)

  useEffect(() => {
    if (current !== undefined && toRelative(current) !== selectTreeUi(store.getState()).selected.at(-1))
      reveal(store, [toRelative(current)])
  }, [store, current])

  // Only a new focus scrolls, and not a file that arrives above it.
  const focusId = index >= 0 ? idOf(focused!) : undefined
  useEffect(
    () => void (focusId && document.getElementById(focusId)?.scrollIntoView?.({ block: 'nearest' })),
    [focusId],
  )

  // A row that goes while it is renamed takes the keyboard's focus along, and sends no blur.
  const isRenamedGone =
    renaming !== undefined && !present.some(({ record }) => record.path.relative === renaming)
  useEffect(() => {
    if (!isRenamedGone) return
    updateTreeUi(store, { renaming: undefined })
    if (document.activeElement === document.body) scroller.current!.focus()
  }, [store, isRenamedGone])

  // Once the history has moved on, the button would skip another step.
  useEffect(() => {
    if (canSkip) return history?.subscribe(() => updateTreeUi(store, { error: undefined, canSkip: false }))
    return undefined
  }, [store, history, canSkip])

  function skip(): void {
    history?.skip()
    scroller.current!.focus()
  }

  // The row with the focus stays in the document, for aria-activedescendant.
  const inView = Array.from({ length: Math.max(0, Math.min(end, rows.length) - start) }, (_, i) => start + i)
  const shown = index < 0 || inView.includes(index) ? inView : [...inView, index].sort((a, b) => a - b)
  const items = shown.map((i) => {
    const { record, depth } = rows[i]!
    const path = record.path.relative
    return createElement(TreeRow, {
      key: path,
      id: idOf(path),
      record,
      depth,
      top: i * rowHeight,
      position: positions[i]!,
      siblings: sizes.get(record.path.dir)!,
      isOpen: Boolean(filter || record.ui.open),
      isSelected: chosen.has(path),
      hasFocus: i === index,
      isTarget: path === target,
      isDraggable: changes.allows(path),
      renderRow: props.renderRow,
      onRenamed: path === renaming ? (name) => changes.rename(path, name) : undefined,
    })
  })

  return createElement(
    'div',
    {
      className: `contexter-tree ${props.className ?? ''}`.trim(),
      style: { '--row': `${rowHeight}px`, ...props.style },
    },
    error && createElement('p', { role: 'alert' }, error),
    canSkip && createElement('button', { type: 'button', onClick: skip }, 'Skip this step'),
    rows.length === 0 &&
      isReady &&
      createElement('p', null, filter ? 'No file matches.' : 'This folder has no files.'),
    createElement(
      'div',
      {
        id: props.id,
        ref: scroller,
        role: 'tree',
        tabIndex: 0,
        'aria-label': label,
        'aria-multiselectable': true,
        'aria-activedescendant': focusId,
        'data-target': target === '/' || undefined,
        ...handlersOf({
          store,
          props,
          changes,
          rows,
          index,
          typed,
          dragged,
          setTarget,
          isFiltered: filter !== '',
        }),
      },
      createElement(
        'div',
        { role: 'none', style: { position: 'relative', height: rows.length * rowHeight } },
        items,
      ),
    ),
  )
}
