import type { Store } from 'contexter-store/browser'
import { useEffect, useState, type DragEvent, type ReactElement } from 'react'
import { rights } from '../rights'
import { navigatorFor } from '../start'
import { lastFolder, rememberFolder } from './lastFolder'
import { openFolder, openSample } from './stores'

/** The parts of the File System API that TypeScript's library lacks. */
type Ask = (options: { mode: 'read' | 'readwrite' }) => Promise<PermissionState>
type Folder = FileSystemDirectoryHandle & { requestPermission: Ask; queryPermission: Ask }
const { showDirectoryPicker } = window as { showDirectoryPicker?(options: object): Promise<Folder> }

/** What this tab has open, so that a reload comes back to it. */
const OPENED = 'contexter-store:opened'

/** The static page: lets the user choose a folder, and then becomes the navigator for it. */
export function Welcome(): ReactElement {
  const [navigator, setNavigator] = useState<ReactElement>()
  const [last, setLast] = useState<Folder>()
  const [error, setError] = useState<string>()
  const [isOver, setOver] = useState(false)

  function show(store: Store, name: string, kind: 'folder' | 'sample'): void {
    sessionStorage.setItem(OPENED, kind)
    setNavigator(navigatorFor(store, name))
  }

  async function open(choosing: Promise<FileSystemHandle | null | undefined> | Folder): Promise<void> {
    try {
      const folder = (await choosing) as Folder | null | undefined
      if (folder?.kind !== 'directory') return setError('That is not a folder.')
      const ask = (mode: 'read' | 'readwrite'): Promise<boolean> =>
        folder.requestPermission({ mode }).then(
          (state) => state === 'granted',
          () => false,
        )
      rights.edit = await ask('readwrite')
      if (!rights.edit && !(await ask('read')))
        return setError(`The browser has no permission to read ${folder.name}.`)
      await rememberFolder(folder)
      show(await openFolder(folder), folder.name, 'folder')
    } catch (thrown) {
      if ((thrown as Error).name !== 'AbortError') setError((thrown as Error).message)
    }
  }

  const trySample = async (): Promise<void> => show(await openSample(), 'Sample, in memory', 'sample')

  useEffect(() => {
    const opened = sessionStorage.getItem(OPENED)
    if (opened === 'sample') return void trySample()
    void lastFolder().then(async (found) => {
      const folder = found as Folder | undefined
      setLast(folder)
      if (opened && (await folder?.queryPermission({ mode: 'readwrite' })) === 'granted') await open(folder!)
    })
  }, [])

  function onDrop(event: DragEvent): void {
    event.preventDefault()
    setOver(false)
    const [item] = event.dataTransfer.items as Iterable<{
      getAsFileSystemHandle?(): Promise<FileSystemHandle | null>
    }>
    if (item?.getAsFileSystemHandle) void open(item.getAsFileSystemHandle())
  }

  return (
    navigator ?? (
      <main
        className={`welcome ${isOver ? 'over' : ''}`}
        onDragOver={(event) => (event.preventDefault(), setOver(true))}
        onDragLeave={() => setOver(false)}
        onDrop={onDrop}
      >
        <div className="card">
          <h1>Navigator</h1>
          <p className="muted">
            Read, search and edit a folder of Markdown, JSON, YAML and tables. Nothing leaves your computer.
          </p>
          {showDirectoryPicker ? (
            <>
              <button
                className="button primary"
                onClick={() => open(showDirectoryPicker({ mode: 'readwrite' }))}
              >
                Open a folder
              </button>
              {last && (
                <button className="button" onClick={() => open(last)}>
                  Reopen {last.name}
                </button>
              )}
            </>
          ) : (
            <p>This browser cannot open a folder. Chrome and Edge can, on a computer.</p>
          )}
          <button className="button" onClick={trySample}>
            Try the sample
          </button>
          {showDirectoryPicker && <p className="muted">Or drop a folder here.</p>}
          <p className="refusal" role="alert">
            {error}
          </p>
        </div>
      </main>
    )
  )
}
