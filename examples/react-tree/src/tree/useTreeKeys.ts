import type { Row } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import { useRef, type KeyboardEvent } from 'react'
import { CAN_EDIT } from '../edit/changes'
import { ask } from '../edit/FileDialog'
import { select } from '../place'

const PAGE_ROWS = 15
const TYPING_MS = 600

/** The keys of the WAI-ARIA tree pattern. Selection follows the focus. */
export function useTreeKeys(
  rows: readonly Row[],
  index: number,
  isFiltered: boolean,
): (event: KeyboardEvent) => void {
  const store = useStore()
  const typed = useRef({ text: '', at: 0 })

  function typeAhead(key: string, at: number): number {
    const text = (at - typed.current.at < TYPING_MS ? typed.current.text : '') + key.toLowerCase()
    typed.current = { text, at }
    const from = index + (text.length === 1 ? 1 : 0)
    const starts = ({ record }: Row): boolean => record.path.base.toLowerCase().startsWith(text)
    const below = rows.findIndex((row, i) => i >= from && starts(row))
    return [below, rows.findIndex(starts), index].find((found) => found >= 0) ?? 0
  }

  return (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return
    function moveTo(target: number): void {
      const row = rows[Math.max(0, Math.min(target, rows.length - 1))]
      // A key that is held down makes one step in the browser's history.
      if (row) select(store, row.record.path.relative, event.repeat ? 'replaceState' : 'pushState')
    }
    const record = rows[index]?.record
    const isFolder = record?.kind === 'directory'
    const isOpen = isFolder && (isFiltered || record.ui.open)
    const setOpen = (open: boolean): unknown =>
      isFolder && !isFiltered && store.setUi(record.path.relative, { open })
    const parent = (): number => rows.findIndex((row) => row.record.path.relative === record?.path.dir)

    const actions: Record<string, () => unknown> = {
      ArrowDown: () => moveTo(index + 1),
      ArrowUp: () => moveTo(index - 1),
      PageDown: () => moveTo(index + PAGE_ROWS),
      PageUp: () => moveTo(index - PAGE_ROWS),
      Home: () => moveTo(0),
      End: () => moveTo(rows.length - 1),
      ArrowRight: () =>
        isOpen
          ? rows[index + 1]?.record.path.dir === record.path.relative && moveTo(index + 1)
          : setOpen(true),
      ArrowLeft: () => (isOpen && !isFiltered ? setOpen(false) : parent() >= 0 && moveTo(parent())),
      Enter: () => setOpen(!isOpen),
      ' ': () => setOpen(!isOpen),
      Delete: () => CAN_EDIT && ask(store, 'remove'),
      '*': () => {
        const siblings = rows.filter(
          (row) => row.record.kind === 'directory' && row.record.path.dir === record?.path.dir,
        )
        store.setUi(siblings.map((row) => [row.record.path.relative, { open: true }]))
      },
    }
    if (Object.hasOwn(actions, event.key)) actions[event.key]!()
    else if (event.key.length === 1) moveTo(typeAhead(event.key, event.timeStamp))
    else return
    event.preventDefault()
  }
}
