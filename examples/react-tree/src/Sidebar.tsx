import type { FileRecord } from 'contexter-store/browser'
import { useSelector, useStore } from 'contexter-store/react'
import { FileIcon, FileTree } from 'contexter-store/tree'
import { useDeferredValue, useRef, useState, useSyncExternalStore, type ReactElement } from 'react'
import { ask, dropInto } from './edit/FileDialog'
import { Icon } from './Icon'
import { select, selectSelected } from './place'
import { mayChange, rights } from './rights'
import { countChanged } from './status'

const phone = matchMedia('(max-width: 680px)')
const onResize = (listener: () => void): (() => void) => (
  phone.addEventListener('change', listener),
  () => phone.removeEventListener('change', listener)
)

function Row({ record }: { record: FileRecord }): ReactElement {
  const changed = useSelector((state) => countChanged(state, record.path.relative))
  return (
    <>
      <FileIcon record={record} />
      <span className="name">{record.path.base}</span>
      {changed > 0 && (
        <span
          role="img"
          className="changed"
          aria-label={record.kind === 'directory' ? `${changed} changed` : 'changed'}
        />
      )}
    </>
  )
}
const renderRow = (record: FileRecord): ReactElement => <Row record={record} />

/** The tree and its filter. On a phone, the tree takes the screen while it is open, and none of it otherwise. */
export function Sidebar(): ReactElement {
  const store = useStore()
  const isPhone = useSyncExternalStore(onResize, () => phone.matches)
  const [isOpen, setOpen] = useState(false)
  const [filter, setFilter] = useState('')
  const current = useSelector(selectSelected)
  const isKeyHeld = useRef(false)
  function onSelect(paths: readonly string[]): void {
    // A key that is held down makes one step in the browser's history.
    select(store, paths.at(-1)!, isKeyHeld.current ? 'replaceState' : 'pushState')
    // Under a filter, a tap cannot mean opening a folder's rows.
    if (filter) setOpen(false)
  }
  return (
    <nav
      aria-label="Files"
      className={isPhone && !isOpen ? 'closed' : 'open'}
      onKeyDownCapture={(event) => (isKeyHeld.current = event.repeat)}
      onKeyUp={() => (isKeyHeld.current = false)}
    >
      <div className="bar">
        {isPhone && (
          <button className="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            Files
          </button>
        )}
        <label className="filter">
          <Icon name="search" />
          <input
            type="search"
            aria-label="Filter files"
            placeholder="Filter files"
            value={filter}
            onChange={(event) => (setFilter(event.target.value), setOpen(true))}
            onKeyDown={(event) => event.key === 'ArrowDown' && document.getElementById('tree')?.focus()}
          />
        </label>
        {rights.edit && (
          <button
            className="button"
            aria-label="New file"
            title="New file or folder"
            onClick={() => (setOpen(false), ask(store, 'create'))}
          >
            <Icon name="plus" />
          </button>
        )}
      </div>
      <div className="files">
        <FileTree
          id="tree"
          current={current}
          filter={useDeferredValue(filter)}
          editable={mayChange}
          renderRow={renderRow}
          onOpen={() => setOpen(false)}
          onSelect={onSelect}
          onRename={(path) => ask(store, 'rename', [path])}
          onMove={(paths, folder) => dropInto(store, paths, folder)}
          onDelete={(paths) => ask(store, 'remove', paths)}
        />
      </div>
    </nav>
  )
}
