import { selectUi, type FileRecord, type State, type Store } from 'contexter-store/browser'
import { go, select, selectSelected } from '../place'
import { moveDrafts } from './drafts'

/** `serve --edit` marks the page. The server refuses by itself without it. */
export const CAN_EDIT = import.meta.env.DEV || 'edit' in document.documentElement.dataset

const MOST_STEPS = 100
const MOST_UNDONE = { files: 500, bytes: 10e6 }

/** A change that was made. Its `revert` names the version that it left, so it never takes back someone else's work. */
interface Step {
  readonly label: string
  revert(): Promise<unknown>
}

export const selectSteps = (state: State): readonly Step[] => selectUi(state, '/').steps ?? []

export const tell = (store: Store, text: string, isError = false): void =>
  store.setUi('/', { notice: { text, isError } })

function remember(store: Store, label: string, revert: Step['revert']): void {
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
  change: (replaces: string) => Promise<{ version: string }>,
): Promise<string> {
  const before = await store.read(path)
  const { version } = await change(before.version)
  if (version !== before.version)
    remember(store, `Saved ${path.slice(1)}`, () => store.write(path, before.bytes, { replaces: version }))
  return version
}

/** The library's own advice is for programs. */
const sayTaken =
  (path: string) =>
  (error: Error & { code?: string }): never => {
    throw error.code === 'EEXIST' ? new Error(`${path.slice(1)} exists already.`) : error
  }

export async function createFile(
  store: Store,
  path: string,
  text = /\.json[c5]?$/i.test(path) ? '{}\n' : '',
): Promise<string> {
  const { version } = await store.write(path, text).catch(sayTaken(path))
  remember(store, `Made ${path.slice(1)}`, () => store.remove(path, { replaces: version }))
  go(store, { selected: path, view: 'source' })
  return version
}

export async function moveFile(store: Store, from: string, to: string): Promise<void> {
  async function move(source: string, target: string, replaces?: string): Promise<string | undefined> {
    const { version } = await store.move(source, target, { replaces }).catch(sayTaken(target))
    const moved = (path: string): string =>
      `${path}/`.startsWith(`${source}/`) ? target + path.slice(source.length) : path
    moveDrafts(store, moved)
    select(store, moved(selectSelected(store.getState()) ?? source), 'replaceState')
    return version
  }
  if (from === to) return
  const version = await move(from, to)
  remember(store, `Moved ${from.slice(1)} to ${to.slice(1)}`, () => move(to, from, version))
}

export const filesAt = ({ files }: State, path: string): FileRecord[] =>
  [...files.values()].filter((one) => one.kind === 'file' && `${one.path.relative}/`.startsWith(`${path}/`))

/** To be brought back, the bytes must be kept in the browser. */
export const canRestore = (files: readonly FileRecord[]): boolean =>
  files.length <= MOST_UNDONE.files &&
  files.reduce((sum, { stats }) => sum + stats!.size, 0) <= MOST_UNDONE.bytes

export async function removeFile(store: Store, { kind, path: { relative, dir } }: FileRecord): Promise<void> {
  const files = filesAt(store.getState(), relative)
  const kept = await Promise.all(
    (canRestore(files) ? files : []).map(async ({ path }) => ({
      path: path.relative,
      ...(await store.read(path.relative)),
    })),
  )
  await store.remove(relative, { replaces: kind === 'file' ? kept[0]?.version : undefined })
  select(store, dir)
  if (kept.length === 0) return tell(store, `Deleted ${relative.slice(1)}.`)
  remember(store, `Deleted ${relative.slice(1)}`, async () => {
    await Promise.all(kept.map(({ path, bytes }) => store.write(path, bytes)))
    select(store, relative)
  })
}
