import type { FileRecord, Store } from 'contexter-store/browser'
import { useStore, useUi } from 'contexter-store/react'
import { useEffect, useRef, useState, type ReactElement } from 'react'
import { counted } from '../format'
import { selectSelected } from '../place'
import { createFile } from './changes'
import { Dialog } from './Dialog'
import { moveFile, planMove, type MovePlan } from './moving'
import { planRemoval, removeFile, type RemovalPlan } from './removing'

const MOST_FOLDERS = 1000

type Action = 'create' | 'rename' | 'move' | 'remove'

interface Props {
  action: Action
  record: FileRecord
  /** For a move that was begun by dragging: the folder, and what it would change. */
  dropped?: { folder: string; plan: MovePlan }
  onClose(): void
}

const join = (...parts: string[]): string => `/${parts.join('/').split('/').filter(Boolean).join('/')}`

/** Opens the dialog, for the selected file or folder. */
export function ask(store: Store, action: Action): void {
  const state = store.getState()
  const record = state.files.get(selectSelected(state) ?? '/') ?? state.files.get('/')!
  if (action === 'create' || record.path.relative !== '/') store.setUi('/', { dialog: { action, record } })
}

const changesOthers = ({ edited, warnings }: MovePlan): boolean => edited.length + warnings.length > 0

/** Moves at once, or asks first if links would change. */
export async function dropInto(store: Store, record: FileRecord, folder: string): Promise<void> {
  const [from, to] = [record.path.relative, join(folder, record.path.base)]
  const plan = await planMove(store, from, to)
  if (changesOthers(plan)) store.setUi('/', { dialog: { action: 'move', record, dropped: { folder, plan } } })
  else await moveFile(store, from, to, plan)
}

export function FileDialog(): ReactElement | null {
  const [{ dialog }, setUi] = useUi('/')
  const Shown = dialog?.action === 'create' ? Create : dialog?.action === 'remove' ? Remove : Move
  return dialog ? <Shown {...dialog} onClose={() => setUi({ dialog: undefined })} /> : null
}

interface NameProps {
  label: string
  value: string
  /** What is selected at first. */
  range: readonly [start: number, end: number]
  onChange(value: string): void
}

function Name({ label, value, range: [start, end], onChange }: NameProps): ReactElement {
  const input = useRef<HTMLInputElement>(null)
  useEffect(() => input.current!.setSelectionRange(start, end), [start, end])
  return (
    <label>
      <span className="muted">{label}</span>
      <input
        ref={input}
        list="folders"
        required
        spellCheck={false}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </label>
  )
}

function Create({ record: { kind, path }, onClose }: Props): ReactElement {
  const store = useStore()
  const folder = `${kind === 'file' ? path.dir : path.relative}/`.replace(/^\/+/, '')
  const [text, setText] = useState(folder)
  return (
    <Dialog title="New file" verb="Create" onClose={onClose} onSubmit={() => createFile(store, join(text))}>
      <Name label="Path" value={text} range={[folder.length, folder.length]} onChange={setText} />
    </Dialog>
  )
}

function Move({ action, record: { kind, path }, dropped, onClose }: Props): ReactElement {
  const store = useStore()
  const isRename = action === 'rename'
  const first = isRename ? path.base : (dropped?.folder ?? path.dir)
  const [{ text, plan }, setState] = useState({ text: first, plan: dropped?.plan })
  const to = isRename ? join(path.dir, text) : join(text, path.base)
  const verb = isRename ? 'Rename' : 'Move'

  async function onSubmit(): Promise<unknown> {
    const known = plan ?? (await planMove(store, path.relative, to))
    if (plan || !changesOthers(known)) return moveFile(store, path.relative, to, known)
    setState((now) => (now.text === text ? { text, plan: known } : now))
    return false
  }

  const folders = isRename
    ? []
    : [...store.getState().files.values()].filter((one) => one.kind === 'directory')
  return (
    <Dialog
      title={`${verb} ${path.base}`}
      verb={plan ? `${verb} and update links` : verb}
      onClose={onClose}
      onSubmit={onSubmit}
    >
      <Name
        label={isRename ? 'Name' : 'Folder'}
        value={text}
        range={[0, isRename && kind === 'file' ? path.name.length : first.length]}
        onChange={(value) => setState({ text: value, plan: undefined })}
      />
      <datalist id="folders">
        {folders.slice(0, MOST_FOLDERS).map((one) => (
          <option key={one.path.relative} value={one.path.relative} />
        ))}
      </datalist>
      {plan && (
        <div className="plan" role="alert" tabIndex={0}>
          <p>Links will change in {counted(plan.edited.length, 'file')}:</p>
          <ul>
            {plan.edited.map((one) => (
              <li key={one}>{one.slice(1)}</li>
            ))}
            {plan.warnings.map((warning, i) => (
              <li key={i} className="refusal">
                {warning}
              </li>
            ))}
          </ul>
        </div>
      )}
    </Dialog>
  )
}

function Remove({ record, onClose }: Props): ReactElement {
  const store = useStore()
  const [planning] = useState(() => planRemoval(store, record.path.relative))
  const [plan, setPlan] = useState<RemovalPlan>()
  useEffect(() => void planning.then(setPlan, () => {}), [planning])

  async function onSubmit(): Promise<unknown> {
    const known = await planning
    // Whoever was quicker than the plan must see its caveat first.
    return !plan && known.caveat ? false : removeFile(store, record, known)
  }

  return (
    <Dialog title={`Delete ${record.path.base}`} verb="Delete" onClose={onClose} onSubmit={onSubmit}>
      <p aria-live="polite">
        {plan && `This deletes ${counted(plan.count, 'file')} from the disk. `}
        {plan && (plan.caveat ? <strong>{plan.caveat}</strong> : 'Ctrl+Z undoes it.')}
      </p>
    </Dialog>
  )
}
