import {
  createHistory,
  type FileHistory,
  type Store,
  type Transaction,
  type TransactionChange,
} from 'contexter-store/browser'
import { isUnanswered } from '../keepAsking'
import { select, selectSelected } from '../place'

export type Refusal = Error & { code?: string; path?: string }

const histories = new WeakMap<Store, FileHistory>()

/** Every action that changes a file, or drops typed text, is a step in this. */
export const historyOf = (store: Store): FileHistory =>
  histories.get(store) ?? histories.set(store, createHistory(store)).get(store)!

/** With `canSkip`, the notice offers to pass over a step that could not be undone. */
export const tell = (store: Store, text: string, isError = false, canSkip = false): void =>
  store.setUi('/', { notice: { text, isError, canSkip } })

/** The library's messages are for programs: they name options and codes. */
export function inPlainWords(thrown: unknown): string {
  const { code, path = '', message } = thrown as Refusal
  const name = /: \/(.*) exists already/.exec(message)?.[1] ?? path.slice(1)
  if (code === 'EEXIST' && message.includes('exists already')) return `${name} exists already.`
  if (code === 'CONFLICT' && path) return `${name} has changed since.`
  if (code === 'ENOENT') return `${name || 'The file'} is no longer there.`
  if (!code && isUnanswered(thrown)) return 'The server does not answer.'
  // A sentence gets a capital, and a field's name does not.
  return message
    .replace(
      /^Cannot (?:change|read) (\/.*?: )((?![^\s:]+: ).)?/,
      (_, file: string, first = '') => file + first.toUpperCase(),
    )
    .replace(/^\/: /, '')
    .replace('No plugin reads a file of that name. It needs', 'Its name needs')
    .replace(/\b[Ii]t is ignored\./, 'Such a name is hidden here, as one that starts with a dot is.')
    .replace('inside the root', 'inside this folder')
    .replace(/ \([A-Z]+\)\.$/, '.')
}

/** Makes a change as one step, and says so. It asks first if the change could not be undone, unless the user knows. */
export async function change(
  store: Store,
  label: string,
  work: (tx: Transaction) => unknown,
  withoutUndo = false,
): Promise<TransactionChange[]> {
  try {
    const changes = await historyOf(store).run(label, work, { withoutUndo })
    if (changes.some(({ type, diff }) => diff || type !== 'edit')) tell(store, `${label}.`)
    return changes
  } catch (thrown) {
    if ((thrown as Refusal).code !== 'IRREVERSIBLE') throw thrown
    if (confirm('This change is too large to be undone. Make it anyway?'))
      return change(store, label, work, true)
    throw new Error('Nothing was changed.', { cause: thrown })
  }
}

export async function travel(store: Store, way: 'undo' | 'redo'): Promise<void> {
  try {
    const step = await historyOf(store)[way]()
    if (!step) return tell(store, `There is nothing to ${way}.`)
    tell(store, `${way === 'undo' ? 'Undone' : 'Redone'}: ${step.label}.`)
    const [{ files }, [first]] = [store.getState(), step.changes]
    if (way === 'undo' && step.label.startsWith('Deleted') && first && files.has(first.path))
      select(store, first.path)
    const selected = selectSelected(store.getState())
    if (step.changes.some(({ type, path }) => type === 'remove' && path === selected))
      select(store, nearestFolder(store, selected!), 'replaceState')
  } catch (thrown) {
    if (isUnanswered(thrown)) return tell(store, inPlainWords(thrown), true)
    tell(store, `Not ${way === 'undo' ? 'undone' : 'redone'}. ${inPlainWords(thrown)}`, true, way === 'undo')
  }
}

export function nearestFolder(store: Store, path: string): string {
  const folder = path.slice(0, path.lastIndexOf('/')) || '/'
  return store.getState().files.has(folder) ? folder : nearestFolder(store, folder)
}

/** For a dialog: a change that Cancel stops, or takes back if it has been made meanwhile. */
export async function changeUnless(
  cancelled: AbortSignal,
  ...[store, label, work, withoutUndo]: Parameters<typeof change>
): Promise<void> {
  const before = historyOf(store).getState()
  await change(store, label, async (tx) => (await work(tx), cancelled.throwIfAborted()), withoutUndo)
  if (!cancelled.aborted || historyOf(store).getState() === before) return
  await historyOf(store).undo()
  tell(store, 'Cancelled. Nothing was changed.')
  cancelled.throwIfAborted()
}
