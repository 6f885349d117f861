import { useStore, useUi } from 'contexter-store/react'
import { useDeferredValue, useEffect, type ReactElement } from 'react'
import { CAN_EDIT, undo } from './edit/changes'
import { ask, FileDialog } from './edit/FileDialog'
import { Notice } from './edit/Notice'
import { Header } from './Header'
import { Icon } from './Icon'
import { Preview } from './preview/Preview'
import { AllProblems } from './problems/AllProblems'
import { Tree } from './tree/Tree'

export function App(): ReactElement {
  const store = useStore()
  const [{ filter = '', view }, setUi] = useUi('/')
  const query = useDeferredValue<string>(filter.trim().toLowerCase())

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const isTyping = (event.target as Element).closest('input, textarea, [contenteditable], dialog')
      if (!CAN_EDIT || isTyping || event.defaultPrevented) return
      if (event.key === 'F2') ask(store, event.shiftKey ? 'move' : 'rename')
      else if ((event.ctrlKey || event.metaKey) && event.key === 'z') void undo(store)
      else return
      event.preventDefault()
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  }, [store])

  return (
    <div className="app">
      <Header />
      <nav aria-label="Files">
        <div className="bar">
          <label className="filter">
            <Icon name="search" />
            <input
              type="search"
              aria-label="Filter files"
              placeholder="Filter files"
              value={filter}
              onChange={(event) => setUi({ filter: event.target.value })}
              onKeyDown={(event) => event.key === 'ArrowDown' && document.getElementById('tree')?.focus()}
            />
          </label>
          {CAN_EDIT && (
            <button
              className="button"
              aria-label="New file"
              title="New file"
              onClick={() => ask(store, 'create')}
            >
              <Icon name="plus" />
            </button>
          )}
        </div>
        <Tree query={query} />
      </nav>
      {view === 'problems' ? <AllProblems /> : <Preview />}
      <FileDialog />
      <Notice />
    </div>
  )
}
