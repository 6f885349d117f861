import type { FileContents, FileRecord } from 'contexter-store/browser'
import { useStatus, useStore } from 'contexter-store/react'
import { lazy, Suspense, useEffect, useRef, useState, type ReactElement } from 'react'
import type { EditorProps } from './Editor'
import { dropDraft, putDraft, selectDraft, useDraft, type Spot } from './drafts'
import { addImages } from './images'
import { conflictsIn, type Conflict } from './merge'
import { mergeDraft, saveSource, type Version } from './saveSource'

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
    else {
      const begun = selectDraft(store.getState(), spot) ?? {
        ...spot,
        base: disk.version,
        baseText: disk.text,
      }
      putDraft(store, { ...begun, text })
    }
  }

  const save = (side?: keyof Conflict): unknown =>
    (saving.current = saving.current.then(async () => {
      const saved = await saveSource(store, path, side)
      if (saved) setDisk(saved)
    }))
  const onImages = record?.type === 'page' ? (files: File[]) => addImages(store, record, files) : undefined

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return
      event.preventDefault()
      save()
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  })

  const text = draft?.text ?? disk.text
  return (
    <section className="card source" aria-label="Source">
      <div className="actions">
        <span className="muted spacer">{draft ? 'Not saved' : text !== undefined && 'Saved'}</span>
        {draft && (
          <button className="button" onClick={() => dropDraft(store, spot)}>
            Discard
          </button>
        )}
        <button className="button primary" title="Ctrl+S" disabled={!draft} onClick={() => save()}>
          Save
        </button>
      </div>
      <p className="refusal" role="alert">
        {draft?.error?.message ?? disk.error}
      </p>
      {draft?.error?.code === 'CONFLICT' && disk.text !== undefined && (
        <Conflicts conflicts={conflictsIn(mergeDraft(draft, disk as Version))} onChoose={save} />
      )}
      <Suspense>
        {text !== undefined && (
          <Editor path={path} text={text} line={line} onChange={onChange} onImages={onImages} />
        )}
      </Suspense>
    </section>
  )
}

function Conflicts({
  conflicts,
  onChoose,
}: {
  conflicts: Conflict[]
  onChoose(side: keyof Conflict): void
}): ReactElement {
  return (
    <div className="conflicts" role="group" aria-label="Conflicts" tabIndex={0}>
      <span className="muted">Your text</span>
      <span className="muted">On the disk</span>
      {conflicts.flatMap(({ mine, theirs }, i) => [
        <pre key={`m${i}`}>{mine}</pre>,
        <pre key={`t${i}`}>{theirs}</pre>,
      ])}
      <button className="button" onClick={() => onChoose('mine')}>
        Overwrite with yours
      </button>
      <button className="button" onClick={() => onChoose('theirs')}>
        Keep the disk's
      </button>
    </div>
  )
}
