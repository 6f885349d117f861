import type { FileContents, FileRecord } from 'contexter-store/browser'
import { useStatus, useStore } from 'contexter-store/react'
import { lazy, Suspense, useEffect, useRef, useState, type ReactElement } from 'react'
import type { EditorProps } from './Editor'
import { changeFile, createFile } from './changes'
import { dropDraft, putDraft, refuseDraft, selectDraft, useDraft, type Spot } from './drafts'

// Without the server, the editor's code cannot come. The text can still be typed.
const Editor = lazy(() => import('./Editor').catch(() => ({ default: PlainEditor })))

const PlainEditor = ({ text, onChange }: EditorProps): ReactElement => (
  <textarea
    className="editor"
    aria-label="Source text"
    value={text}
    onChange={(event) => onChange(event.target.value)}
  />
)

/** A file's text. It follows the disk until something is typed. Without a record, the file has gone. */
export function Source({
  path,
  record,
  line,
}: {
  path: string
  record?: FileRecord
  line?: number
}): ReactElement {
  const store = useStore()
  const isLive = useStatus() === 'ready'
  const spot: Spot = { path, of: 'source' }
  const draft = useDraft(spot)
  const [disk, setDisk] = useState<Partial<FileContents> & { error?: string }>({})
  const saving = useRef(Promise.resolve())

  useEffect(() => {
    if (!isLive || !record?.stats) return
    let isCurrent = true
    store.read(path).then(
      (contents) =>
        isCurrent && setDisk(contents.text === undefined ? { error: 'This file is not text.' } : contents),
      ({ message }: Error) => isCurrent && setDisk((last) => ({ ...last, error: message })),
    )
    return () => void (isCurrent = false)
  }, [store, path, record?.stats, isLive])

  function onChange(text: string): void {
    if (text === disk.text && record) dropDraft(store, spot)
    else putDraft(store, { ...spot, base: disk.version, ...selectDraft(store.getState(), spot), text })
  }

  async function write(over: 'what was read' | 'anything'): Promise<void> {
    const { text, base } = selectDraft(store.getState(), spot) ?? {}
    if (text === undefined) return
    try {
      const replace = (now: string): Promise<{ version: string }> =>
        store.write(path, text, { replaces: over === 'anything' ? now : base })
      const version = await changeFile(store, path, replace).catch((error: Error & { code?: string }) => {
        const isGone = error.code === 'ENOENT' || !store.getState().files.has(path)
        return isGone ? createFile(store, path, text) : Promise.reject(error)
      })
      setDisk({ text, version })
      const typed = selectDraft(store.getState(), spot)
      if (typed && typed.text !== text) putDraft(store, { ...typed, base: version, error: undefined })
      else dropDraft(store, spot)
    } catch (thrown) {
      refuseDraft(store, spot, thrown)
    }
  }
  const save = (over: Parameters<typeof write>[0]): unknown =>
    (saving.current = saving.current.then(() => write(over)))

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return
      event.preventDefault()
      save('what was read')
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  })

  const text = draft?.text ?? disk.text
  return (
    <section className="card source" aria-label="Source">
      <div className="actions">
        <span className="muted spacer">{draft ? 'Not saved' : text !== undefined && 'Saved'}</span>
        {draft?.error?.code === 'CONFLICT' && (
          <button className="button" onClick={() => save('anything')}>
            Overwrite
          </button>
        )}
        {draft && (
          <button className="button" onClick={() => dropDraft(store, spot)}>
            Discard
          </button>
        )}
        <button
          className="button primary"
          title="Ctrl+S"
          disabled={!draft}
          onClick={() => save('what was read')}
        >
          Save
        </button>
      </div>
      <p className="refusal" role="alert">
        {draft?.error?.message ?? disk.error}
      </p>
      <Suspense>{text !== undefined && <Editor text={text} line={line} onChange={onChange} />}</Suspense>
    </section>
  )
}
