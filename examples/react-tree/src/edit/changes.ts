import { selectUi, type FileContents, type State, type Store } from 'contexter-store/browser'
import { go } from '../place'
import { writeNew } from './schema'

/** `serve --edit` marks the page. The server refuses by itself without it. */
export const CAN_EDIT = import.meta.env.DEV || 'edit' in document.documentElement.dataset

const MOST_STEPS = 100

/** A change that was made. Its `revert` names the version that it left, so it never takes back someone else's work. */
interface Step {
  readonly label: string
  revert(): Promise<unknown>
}

export const selectSteps = (state: State): readonly Step[] => selectUi(state, '/').steps ?? []

export const tell = (store: Store, text: string, isError = false): void =>
  store.setUi('/', { notice: { text, isError } })

export function remember(store: Store, label: string, revert: Step['revert']): void {
  store.setUi('/', { steps: [...selectSteps(store.getState()), { label, revert }].slice(-MOST_STEPS) })
  tell(store, `${label}.`)
}

let undoing = Promise.resolve()

export const undo = (store: Store): Promise<void> =>
  (undoing = undoing.then(async () => {
    const step = selectSteps(store.getState()).at(-1)
    if (!step) return tell(store, 'There is nothing to undo.')
    const error = await step.revert().then(
      () => undefined,
      (thrown: Error & { code?: string }) => thrown,
    )
    // After a lost connection, it can be tried again.
    if (error?.code !== 'DISCONNECTED')
      store.setUi('/', { steps: selectSteps(store.getState()).filter((other) => other !== step) })
    tell(store, error ? `Not undone. ${error.message}` : `Undone: ${step.label}.`, Boolean(error))
  }))

/** Reads a file, and lets `change` replace exactly that version. Gives the new one. */
export async function changeFile(
  store: Store,
  path: string,
  change: (before: FileContents) => Promise<{ version: string }>,
): Promise<string> {
  const before = await store.read(path)
  const { version } = await change(before)
  if (version !== before.version)
    remember(store, `Saved ${path.slice(1)}`, () => store.write(path, before.bytes, { replaces: version }))
  return version
}

/** The library's own advice is for programs. */
export const sayTaken =
  (path: string) =>
  (error: Error & { code?: string }): never => {
    throw error.code === 'EEXIST' ? new Error(`${path.slice(1)} exists already.`) : error
  }

export async function createFile(store: Store, path: string, text?: string): Promise<string> {
  const written = text === undefined ? writeNew(store, path) : store.write(path, text)
  const { version } = await written.catch(sayTaken(path))
  remember(store, `Made ${path.slice(1)}`, () => store.remove(path, { replaces: version }))
  go(store, { selected: path, view: 'source' })
  return version
}
