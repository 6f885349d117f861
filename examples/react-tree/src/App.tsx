import { useSelector, useStore } from 'contexter-store/react'
import { useEffect, type ReactElement } from 'react'
import { travel } from './edit/changes'
import { ask, FileDialog } from './edit/FileDialog'
import { Notice } from './edit/Notice'
import { Changes } from './git/Changes'
import { Header } from './Header'
import { selectPlace } from './place'
import { Preview } from './preview/Preview'
import { AllProblems } from './problems/AllProblems'
import { rights } from './rights'
import { Sidebar } from './Sidebar'

export function App({ name }: { name: string | undefined }): ReactElement {
  const store = useStore()
  const { view, selected = '/' } = useSelector(selectPlace)

  // Tabs, bookmarks and the list under Back tell places apart by this.
  const shown = view === 'problems' ? 'Problems' : view === 'changes' ? 'Changes' : selected.slice(1)
  useEffect(
    () => void (document.title = [shown || [], name ?? 'contexter-store'].flat().join(' · ')),
    [shown, name],
  )

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const isTyping = (event.target as Element).closest?.(
        'input:not([type=checkbox]), textarea, [contenteditable], dialog',
      )
      const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase()
      if (!rights.edit || isTyping || event.defaultPrevented) return
      if (event.key === 'F2') ask(store, event.shiftKey ? 'move' : 'rename')
      else if (key === 'z' || key === 'y') void travel(store, key === 'y' || event.shiftKey ? 'redo' : 'undo')
      else return
      event.preventDefault()
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  }, [store])

  return (
    <div className="app">
      <Header name={name} />
      <Sidebar />
      {view === 'problems' ? <AllProblems /> : view === 'changes' ? <Changes /> : <Preview />}
      <FileDialog />
      <Notice />
    </div>
  )
}
