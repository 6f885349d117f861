import type { FileRecord, Store } from 'contexter-store/browser'
import { useStore, useUi } from 'contexter-store/react'
import { useEffect, useRef, useState, type ReactElement } from 'react'
import { counted } from '../format'
import { selectSelected } from '../place'
import { mayChange } from '../rights'
import { inPlainWords, tell } from './changes'
import { Dialog } from './Dialog'
import {
  create,
  describe,
  move,
  planMove,
  planRemoval,
  remove,
  type MovePlan,
  type Moves,
  type RemovalPlan,
} from './files'

const MOST_FOLDERS = 1000

type Action = 'create' | 'rename' | 'move' | 'remove'

interface Props {
  action: Action
  records: readonly FileRecord[]
  /** For a move that was begun by dragging: the folder, and what it would change. */
  dropped?: { folder: string; plan: MovePlan }
  onClose(): void
}

const join = (...parts: string[]): string => `/${parts.join('/').split('/').filter(Boolean).join('/')}`

const movesInto = (folder: string, records: readonly FileRecord[]): Moves =>
  records.map(({ path }) => [path.relative, join(folder, path.base)])

const recordsAt = (store: Store, paths: readonly string[]): FileRecord[] =>
  paths.flatMap((path) => store.getState().files.get(path) ?? [])

/** Opens the dialog, by default for the selected file or folder. */
export function ask(
  store: Store,
  action: Action,
  paths: readonly string[] = [selectSelected(store.getState()) ?? '/'],
): void {
  const records = recordsAt(store, action === 'create' ? [...paths, '/'] : paths)
  if (action === 'create' || (records.length > 0 && records.every(mayChange)))
    store.setUi('/', { dialog: { action, records } })
}

const changesOthers = ({ edited, warnings }: MovePlan): boolean => edited.length + warnings.length > 0

/** Moves at once, or asks first if links would change. */
export async function dropInto(store: Store, paths: readonly string[], folder: string): Promise<void> {
  const records = recordsAt(store, paths)
  try {
    const plan = await planMove(store, movesInto(folder, records))
    if (changesOthers(plan))
      store.setUi('/', { dialog: { action: 'move', records, dropped: { folder, plan } } })
    else await move(store, movesInto(folder, records), plan)
  } catch (thrown) {
    tell(store, inPlainWords(thrown), true)
  }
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

function Create({ records, onClose }: Props): ReactElement {
  const { kind, path } = records[0]!
  const store = useStore()
  const folder = `${kind === 'file' ? path.dir : path.relative}/`.replace(/^\/+/, '')
  const [text, setText] = useState(folder)
  return (
    <Dialog
      title="New file"
      verb="Create"
      onClose={onClose}
      onSubmit={() => create(store, join(text), text.endsWith('/'))}
    >
      <Name label="Path" value={text} range={[folder.length, folder.length]} onChange={setText} />
      <p className="muted">End it with a slash to make a folder.</p>
    </Dialog>
  )
}

function Move({ action, records, dropped, onClose }: Props): ReactElement {
  const { kind, path } = records[0]!
  const store = useStore()
  const isRename = action === 'rename'
  const first = isRename ? path.base : (dropped?.folder ?? path.dir)
  const [{ text, plan }, setState] = useState({ text: first, plan: dropped?.plan })
  const moves: Moves = isRename ? [[path.relative, join(path.dir, text)]] : movesInto(text, records)
  const verb = isRename ? 'Rename' : 'Move'

  async function onSubmit(cancelled: AbortSignal): Promise<unknown> {
    const known = plan ?? (await planMove(store, moves))
    if (plan || !changesOthers(known)) return move(store, moves, known, cancelled)
    setState((now) => (now.text === text ? { text, plan: known } : now))
    return false
  }

  const folders = isRename
    ? []
    : [...store.getState().files.values()].filter((one) => one.kind === 'directory')
  return (
    <Dialog
      title={`${verb} ${records.length > 1 ? counted(records.length, 'item') : path.base}`}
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

function Remove({ records, onClose }: Props): ReactElement {
  const paths = records.map(({ path }) => path.relative)
  const store = useStore()
  const [planning] = useState(() => planRemoval(store, paths))
  const [plan, setPlan] = useState<RemovalPlan>()
  useEffect(() => void planning.then(setPlan, () => {}), [planning])

  async function onSubmit(cancelled: AbortSignal): Promise<unknown> {
    const known = await planning
    // Whoever was quicker than the plan must see its caveat first.
    return !plan && known.caveat ? false : remove(store, paths, known, cancelled)
  }

  return (
    <Dialog title={`Delete ${describe(paths)}`} verb="Delete" onClose={onClose} onSubmit={onSubmit}>
      <p aria-live="polite">
        {plan && plan.count > 0 && `This deletes ${counted(plan.count, 'file')} from the disk. `}
        {plan && (plan.caveat ? <strong>{plan.caveat}</strong> : 'Ctrl+Z undoes it.')}
      </p>
    </Dialog>
  )
}
