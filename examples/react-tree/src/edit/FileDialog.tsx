import type { FileRecord, Store } from 'contexter-store/browser'
import { useStore, useUi } from 'contexter-store/react'
import { useEffect, useRef, useState, type ReactElement, type SyntheticEvent } from 'react'
import { counted } from '../format'
import { selectSelected } from '../place'
import { canRestore, createFile, filesAt, moveFile, removeFile } from './changes'

const MOST_FOLDERS = 1000

const join = (...parts: string[]): string => `/${parts.join('/').split('/').filter(Boolean).join('/')}`

interface Action {
  verb: string
  field?: string
  first?(record: FileRecord): string
  run(store: Store, record: FileRecord, text: string): Promise<unknown>
}

const ACTIONS = {
  create: {
    verb: 'Create',
    field: 'Path',
    first: ({ kind, path }) => `${kind === 'file' ? path.dir : path.relative}/`.replace(/^\/+/, ''),
    run: (store, _record, text) => createFile(store, join(text)),
  },
  rename: {
    verb: 'Rename',
    field: 'Name',
    first: ({ path }) => path.base,
    run: (store, { path }, text) => moveFile(store, path.relative, join(path.dir, text)),
  },
  move: {
    verb: 'Move',
    field: 'Folder',
    first: ({ path }) => path.dir,
    run: (store, { path }, text) => moveFile(store, path.relative, join(text, path.base)),
  },
  remove: { verb: 'Delete', run: removeFile },
} satisfies Record<string, Action>

/** Opens the dialog, for the selected file or folder. */
export function ask(store: Store, action: keyof typeof ACTIONS): void {
  const state = store.getState()
  const record = state.files.get(selectSelected(state) ?? '/') ?? state.files.get('/')!
  if (action === 'create' || record.path.relative !== '/') store.setUi('/', { dialog: { action, record } })
}

export function FileDialog(): ReactElement | null {
  const [{ dialog }, setUi] = useUi('/')
  if (!dialog) return null
  return (
    <Dialog
      action={ACTIONS[dialog.action as keyof typeof ACTIONS]}
      record={dialog.record}
      onClose={() => setUi({ dialog: undefined })}
    />
  )
}

function Dialog({
  action,
  record,
  onClose,
}: {
  action: Action
  record: FileRecord
  onClose(): void
}): ReactElement {
  const store = useStore()
  const dialog = useRef<HTMLDialogElement>(null)
  const [text, setText] = useState(action.first?.(record) ?? '')
  const [{ error, isBusy }, setOutcome] = useState<{ error?: string; isBusy?: boolean }>({})
  const { base, name, relative } = record.path

  useEffect(() => {
    dialog.current!.showModal()
    const input = dialog.current!.querySelector('input')
    const end = action === ACTIONS.rename && record.kind === 'file' ? name.length : (input?.value.length ?? 0)
    input?.setSelectionRange(action === ACTIONS.create ? end : 0, end)
  }, [action, record, name])

  function onSubmit(event: SyntheticEvent): void {
    event.preventDefault()
    if (isBusy) return
    setOutcome({ isBusy: true })
    action.run(store, record, text).then(
      () => dialog.current?.close(),
      ({ message }: Error) => setOutcome({ error: message }),
    )
  }

  const state = store.getState()
  const doomed = action === ACTIONS.remove ? filesAt(state, relative) : []
  const folders =
    action === ACTIONS.move ? [...state.files.values()].filter(({ kind }) => kind === 'directory') : []
  return (
    <dialog ref={dialog} aria-labelledby="question" onClose={onClose}>
      <form onSubmit={onSubmit}>
        <h3 id="question">{action === ACTIONS.create ? 'New file' : `${action.verb} ${base}`}</h3>
        {action.field ? (
          <label>
            <span className="muted">{action.field}</span>
            <input
              list="folders"
              required
              spellCheck={false}
              value={text}
              onChange={(event) => setText(event.target.value)}
            />
          </label>
        ) : (
          <p>
            This deletes {counted(doomed.length, 'file')} from the disk.{' '}
            {canRestore(doomed) ? 'Ctrl+Z undoes it.' : <strong>That is too much to be undone.</strong>}
          </p>
        )}
        <datalist id="folders">
          {folders.slice(0, MOST_FOLDERS).map(({ path }) => (
            <option key={path.relative} value={path.relative} />
          ))}
        </datalist>
        <p className="refusal" role="alert">
          {error}
        </p>
        <div className="actions">
          <button className="button primary">{action.verb}</button>
          <button className="button" type="button" onClick={() => dialog.current!.close()}>
            Cancel
          </button>
        </div>
      </form>
    </dialog>
  )
}
