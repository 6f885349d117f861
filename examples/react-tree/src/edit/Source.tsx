import type { FileContents, FileRecord } from 'contexter-store/browser'
import { useStatus, useStore } from 'contexter-store/react'
import { lazy, Suspense, useEffect, useRef, useState, type ReactElement } from 'react'
import { flushSync } from 'react-dom'
import { keepAsking } from '../keepAsking'
import type { EditorProps } from './Editor'
import { inPlainWords } from './changes'
import { discardDraft, dropDraft, putDraft, selectDraft, useDraft, type Spot } from './drafts'
import { addImages } from './images'
import { conflictsIn, type Conflict, type Side } from './merge'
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

/** Text in an encoding that could not be told. Its valid UTF-8 stays, and other bytes are read as Western European. */
function asLegacyText({ bytes, version }: FileContents): Partial<FileContents> & { error: string } {
  if (bytes.includes(0)) return { error: 'This file is not text.' }
  const decode = (encoding: string, part: string): string =>
    new TextDecoder(encoding).decode(Uint8Array.from(part, (char) => char.charCodeAt(0)))
  const text = Array.from(bytes, (byte) => String.fromCharCode(byte))
    .join('')
    .replace(
      /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})|[\x80-\xff]/g,
      (part, isUtf8) => decode(isUtf8 ? 'utf-8' : 'windows-1252', part),
    )
    .replace(/\r\n?/g, '\n')
  return {
    version,
    text,
    error: 'This file is not in UTF-8, so some letters may be wrong. Correct them and save, and it will be.',
  }
}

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
    return keepAsking(
      () => store.read(path),
      (contents) => setDisk(contents.text === undefined ? asLegacyText(contents) : contents),
      (thrown) => setDisk((last) => ({ ...last, error: inPlainWords(thrown) })),
    )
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

  const isGuessed = disk.text !== undefined && disk.bytes === undefined && Boolean(disk.error)
  const save = (side?: Side): unknown =>
    (saving.current = saving.current.then(async () => {
      if (isGuessed && !selectDraft(store.getState(), spot))
        putDraft(store, { ...spot, base: disk.version, text: disk.text! })
      // If the old text were shown for a moment, the cursor would move.
      await saveSource(store, path, (saved) => flushSync(() => setDisk(saved)), side)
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
          <button className="button" onClick={() => discardDraft(store, draft)}>
            Discard
          </button>
        )}
        <button
          className="button primary"
          title="Ctrl+S"
          disabled={!draft && !isGuessed}
          onClick={() => save()}
        >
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
  onChoose(side: Side): void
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
      <button className="button" onClick={() => onChoose('both')}>
        Keep both
      </button>
    </div>
  )
}
