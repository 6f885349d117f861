import type { DragEvent, HTMLAttributes, KeyboardEvent, MouseEvent, SyntheticEvent } from 'react'
import type { Store } from '../api/store.js'
import type { Row } from '../selectors/types.js'
import { recordIn } from '../store/state.js'
import type { FileRecord, UiPair } from '../store/types.js'
import type { TreeChanges } from './changes.js'
import { selectionAfter, selectTreeUi, updateTreeUi } from './selection.js'
import type { FileTreeProps } from './types.js'

const PAGE_ROWS = 15
const TYPING_MS = 600
const DRAGGED = 'application/x-contexter-paths'

/** The tree at one render, as its handlers need it. */
export interface TreeView {
  readonly store: Store
  readonly props: FileTreeProps
  readonly changes: TreeChanges
  readonly rows: readonly Row[]
  readonly isFiltered: boolean
  /** The row with the focus, or -1. */
  readonly index: number
  readonly typed: { text: string; at: number }
  /** Kept here, as the same path in a drag from another tab may be another file. */
  readonly dragged: { current: readonly string[] | undefined }
  setTarget(folder: string | undefined): void
}

function select(
  { store, props, rows }: TreeView,
  target: number,
  how: Parameters<typeof selectionAfter>[3] = 'only',
  alongWith: readonly UiPair[] = [],
): void {
  if (rows.length === 0) return
  const tree = selectionAfter(
    selectTreeUi(store.getState()),
    rows,
    Math.max(0, Math.min(target, rows.length - 1)),
    how,
  )
  store.setUi([['/', { tree }], ...alongWith])
  props.onSelect?.(tree.selected)
}

const toggling = ({ isFiltered }: TreeView, record: FileRecord | undefined): UiPair[] =>
  record?.kind === 'directory' && !isFiltered ? [[record.path.relative, { open: !record.ui.open }]] : []

function activate(view: TreeView, record: FileRecord | undefined): void {
  if (record?.kind === 'file') view.props.onOpen?.(record.path.relative)
  else view.store.setUi(toggling(view, record))
}

function typeAhead({ rows, index, typed }: TreeView, key: string, at: number): number {
  const text = (at - typed.at < TYPING_MS ? typed.text : '') + key.toLowerCase()
  Object.assign(typed, { text, at })
  const from = index + (text.length === 1 ? 1 : 0)
  const starts = ({ record }: Row): boolean => record.path.base.toLowerCase().startsWith(text)
  return (
    [rows.findIndex((row, i) => i >= from && starts(row)), rows.findIndex(starts), index].find(
      (found) => found >= 0,
    ) ?? 0
  )
}

/** The keys of the WAI-ARIA tree pattern. Selection follows the focus. An action that gives `false` leaves the key to the page. */
function onKeyDown(view: TreeView, event: KeyboardEvent): void {
  const { store, props, changes, rows, index, isFiltered } = view
  const record = rows[index]?.record
  const isOpen = record?.kind === 'directory' && (isFiltered || record.ui.open)
  const moveTo = (target: number): void => select(view, target, event.shiftKey ? 'range' : 'only')
  const parent = (): number => rows.findIndex((row) => row.record.path.relative === record?.path.dir)
  const travel = (way: 'undo' | 'redo'): unknown => Boolean(props.history) && changes.travel(way)
  const remove = (): unknown => changes.remove(rows.map((row) => row.record.path.relative))
  const plain: Record<string, () => unknown> = {
    ArrowDown: () => moveTo(index + 1),
    ArrowUp: () => moveTo(index - 1),
    PageDown: () => moveTo(index + PAGE_ROWS),
    PageUp: () => moveTo(index - PAGE_ROWS),
    Home: () => moveTo(0),
    End: () => moveTo(rows.length - 1),
    ArrowRight: () =>
      void (isOpen
        ? rows[index + 1]?.record.path.dir === record.path.relative && select(view, index + 1)
        : record?.kind === 'directory' && activate(view, record)),
    ArrowLeft: () =>
      void (isOpen && !isFiltered ? activate(view, record) : parent() >= 0 && select(view, parent())),
    Enter: () => activate(view, record),
    ' ': () => activate(view, record),
    F2: () => !event.shiftKey && record && changes.beginRename(record.path.relative),
    Delete: remove,
    '*': () =>
      store.setUi(
        rows.flatMap(({ record: one }): UiPair[] =>
          one.kind === 'directory' && one.path.dir === record?.path.dir
            ? [[one.path.relative, { open: true }]]
            : [],
        ),
      ),
  }
  const withControl: typeof plain = {
    a: () => (
      updateTreeUi(store, { anchor: rows[0]?.record.path.relative }),
      select(view, rows.length - 1, 'range')
    ),
    z: () => travel(event.shiftKey ? 'redo' : 'undo'),
    y: () => travel('redo'),
    backspace: remove,
  }
  const action =
    event.ctrlKey || event.metaKey
      ? withControl[event.key.toLowerCase()]
      : (plain[event.key] ??
        (() => event.key.length === 1 && select(view, typeAhead(view, event.key, event.timeStamp))))
  if (!event.altKey && action && action() !== false) event.preventDefault()
}

/** All of the tree's handlers. They sit on the tree, and find the row of an event by its path. */
export function handlersOf(view: TreeView): HTMLAttributes<HTMLElement> {
  const { store, rows, changes, dragged, setTarget } = view
  const pathAt = ({ target }: SyntheticEvent): string | undefined =>
    (target as Element).closest<HTMLElement>('[data-path]')?.dataset.path
  const indexAt = (event: SyntheticEvent): number =>
    rows.findIndex(({ record }) => record.path.relative === pathAt(event))
  function folderAt(event: DragEvent): string {
    const record = recordIn(store.getState(), pathAt(event) ?? '/')
    return record?.kind === 'directory' ? record.path.relative : (record?.path.dir ?? '/')
  }
  const isOnControl = ({ target }: MouseEvent): boolean =>
    Boolean((target as Element).closest('[data-path] :is(input, button, a)'))
  const isOwn = ({ dataTransfer }: DragEvent): boolean =>
    Boolean(dragged.current) && dataTransfer.types.includes(DRAGGED)
  return {
    onKeyDown: (event) => event.target === event.currentTarget && onKeyDown(view, event),
    onFocus: ({ target, currentTarget }) =>
      view.index < 0 &&
      target === currentTarget &&
      currentTarget.matches(':focus-visible') &&
      select(view, 0),
    onClick(event) {
      const at = isOnControl(event) ? -1 : indexAt(event)
      const how = event.shiftKey ? 'range' : event.ctrlKey || event.metaKey ? 'toggle' : 'only'
      const record = how === 'only' ? rows[at]?.record : undefined
      // A folder is selected and opened in one commit.
      if (at >= 0) select(view, at, how, toggling(view, record))
      if (record?.kind === 'file') activate(view, record)
    },
    // A phone has no F2.
    onDoubleClick: (event) =>
      !isOnControl(event) &&
      !view.props.onRename &&
      rows[indexAt(event)]?.record.kind === 'file' &&
      changes.beginRename(pathAt(event)!),
    onDragStart(event) {
      const [{ selected }, path] = [selectTreeUi(store.getState()), pathAt(event)]
      // Text that is dragged in the field for a name is no row.
      if (!path || isOnControl(event)) return
      dragged.current = selected.includes(path) ? selected : [path]
      event.dataTransfer.setData(DRAGGED, JSON.stringify(dragged.current))
      event.dataTransfer.effectAllowed = 'move'
    },
    onDragEnd: () => (dragged.current = undefined),
    onDragOver(event) {
      if (!isOwn(event)) return
      event.preventDefault()
      setTarget(folderAt(event))
    },
    onDragLeave: () => setTarget(undefined),
    onDrop(event) {
      if (!isOwn(event)) return
      event.preventDefault()
      setTarget(undefined)
      changes.move(dragged.current!, folderAt(event))
      dragged.current = undefined
    },
  }
}
