import { createStore } from 'zustand/vanilla'
import { batchCalls } from '../editing/batchCalls.js'
import { MOST_UNDO_BYTES, type Call, type Committed, type UndoNeed } from '../editing/calls.js'
import type { Send } from '../editing/fileCalls.js'
import type { FileContents, Transaction, TransactionChange } from '../editing/types.js'
import { writeError } from '../editing/writeError.js'
import { pathIn } from '../store/state.js'
import type { FileError } from '../store/types.js'
import { aBoolean, checkOptions } from '../util/checkOptions.js'
import type { Eventually } from '../util/eventually.js'
import { parentOf } from '../util/paths.js'
import { internalsOf } from './openStore.js'
import type { Store } from './store.js'

const MOST_STEPS = 100
/** To a mirror, a file that is missing is a forbidden one. */
const NOT_THERE = ['ENOENT', 'ENOTDIR', 'FORBIDDEN']

/** What a history can undo and redo: the steps' labels, the next one last. */
export interface HistoryState {
  /** The steps that are made. */
  readonly undo: readonly string[]
  /** The steps that were undone. */
  readonly redo: readonly string[]
}

/** A step that was just undone or redone. */
export interface HistoryStep {
  /** As it was given. */
  readonly label: string
  /** What that did to the files. */
  readonly changes: readonly TransactionChange[]
}

/** Options of `history.run`. */
export interface RunOptions {
  /**
   * Makes the change even if it cannot be undone: if it replaces over 10 MB, or removes a symlink.
   * @default false
   */
  withoutUndo?: boolean
}

/** Undo and redo for one store. Its calls run one at a time. zustand's `useStore` accepts it. */
export interface FileHistory {
  /** Runs a transaction as one step. One that changes nothing is no step. */
  run(label: string, work: (tx: Transaction) => unknown, options?: RunOptions): Promise<TransactionChange[]>
  /** Makes a step of what other work does to these files, such as `gitOf(store).restore`. */
  track(label: string, paths: readonly string[], work: () => unknown): Promise<void>
  /** Adds a step that changes no file, such as dropping typed text. It has been made already. */
  add(label: string, step: { undo(): unknown; redo(): unknown }): void
  /** Takes the last step back, or rejects and changes nothing. A refused step stays. Undefined if there is none. */
  undo(): Promise<HistoryStep | undefined>
  /** Makes the last undone step again, in the same way. */
  redo(): Promise<HistoryStep | undefined>
  /** Forgets the next step to undo, so that the one before it can be undone. */
  skip(): void
  /** The labels of the steps. */
  getState(): HistoryState
  /** The state without any step. */
  getInitialState(): HistoryState
  /** Calls the listener after each change. Returns a function that unsubscribes. */
  subscribe(listener: (state: HistoryState, previous: HistoryState) => void): () => void
}

/** Reverting a step gives the step that reverts that. */
interface Step {
  readonly label: string
  revert(): Promise<{ changes: readonly TransactionChange[]; opposite: Step | undefined }>
}

function transact(
  store: Store,
  work: (tx: Transaction, send: Send) => unknown,
  undo: UndoNeed,
): Promise<Committed> {
  const { core, feed } = internalsOf(store)
  const staged = feed.link ? batchCalls((call) => feed.call(call)) : feed.call
  let transaction: string | undefined
  const send: Send = async (what, path, options) => {
    if (core.closed) throw writeError('FORBIDDEN', path, 'the store is closed.')
    const to = what.type === 'move' && { to: pathIn(core.state, what.to) }
    const call = { ...options, ...what, path: pathIn(core.state, path), ...to }
    const result = await staged(call)
    if (what.type === 'begin') transaction = result.transaction
    return result
  }
  const sendInside: Send = (what, path) => send({ ...what, transaction }, path)
  return store.ready.then(() =>
    feed.runTransaction(send, (tx) => work(tx, sendInside), { undo }),
  ) as Promise<never>
}

function fileStep(store: Store, label: string, calls: readonly Call[] | undefined): Step | undefined {
  if (!calls?.length) return undefined
  async function replay(_tx: Transaction, send: Send): Promise<void> {
    if (internalsOf(store).feed.link) await Promise.all(calls!.map((call) => send(call, call.path)))
    else for (const call of calls!) await send(call, call.path)
  }
  return {
    label,
    async revert() {
      const { changes, inverse } = await transact(store, replay, 'wanted')
      return { changes, opposite: fileStep(store, label, inverse) }
    },
  }
}

const ownStep = (label: string, undo: () => unknown, redo: () => unknown): Step => ({
  label,
  revert: async () => (await undo(), { changes: [], opposite: ownStep(label, redo, undo) }),
})

/** Reads files as they are now. The function that it gives makes the calls which put them back so. */
async function remember(store: Store, given: readonly string[]): Promise<() => Promise<Call[]>> {
  const { core } = internalsOf(store)
  const paths = [...new Set(given.map((path) => pathIn(core.state, path)))]
  // A file without a record may be there all the same, as a draft is.
  const read = (path: string): Promise<FileContents | undefined> =>
    store
      .read(path)
      .catch((error: FileError) =>
        core.recordAt(path) || !NOT_THERE.includes(error.code) ? Promise.reject(error) : undefined,
      )
  const readAll = async (): Promise<(FileContents | undefined)[]> => (
    await store.refresh(),
    Promise.all(paths.map(read))
  )
  const before = await readAll()
  if (before.reduce((sum, one) => sum + (one?.bytes.length ?? 0), 0) > MOST_UNDO_BYTES)
    throw writeError(
      'IRREVERSIBLE',
      paths[0]!,
      `this could not be undone, as it replaces more than ${MOST_UNDO_BYTES / 1e6} MB.`,
    )
  const newFolders = new Set<string>()
  for (const path of paths)
    for (let folder = parentOf(path); !core.recordAt(folder); folder = parentOf(folder))
      newFolders.add(folder)
  return async () => {
    const calls = (await readAll()).flatMap((after, i): Call[] => {
      const [path, old, replaces] = [paths[i]!, before[i], after?.version]
      return old?.version === replaces
        ? []
        : [old ? { type: 'write', path, content: old.bytes, replaces } : { type: 'remove', path, replaces }]
    })
    return calls.length > 0
      ? [
          ...calls,
          ...[...newFolders]
            .sort()
            .reverse()
            .map((path): Call => ({ type: 'rmdir', path })),
        ]
      : []
  }
}

/**
 * A history of the last 100 changes that are made through it. An undo restores every byte, or changes nothing.
 * @example await history.run('Rename', (tx) => tx.move('/a.md', '/b.md')); await history.undo()
 */
export function createHistory(store: Store): FileHistory {
  internalsOf(store)
  const steps: Record<'undo' | 'redo', Step[]> = { undo: [], redo: [] }
  const { getState, getInitialState, subscribe, setState } = createStore<HistoryState>(() => ({
    undo: [],
    redo: [],
  }))
  const publish = (): void =>
    setState({ undo: steps.undo.map(({ label }) => label), redo: steps.redo.map(({ label }) => label) })
  let queue: Promise<unknown> = Promise.resolve()

  function inTurn<T>(work: () => Eventually<T>): Promise<T> {
    const result = queue.then(work)
    queue = result.catch(() => {})
    return result
  }

  function push(step: Step | undefined): void {
    if (!step) return
    steps.undo = [...steps.undo, step].slice(-MOST_STEPS)
    steps.redo = []
    publish()
  }

  async function revert(from: 'undo' | 'redo', to: 'undo' | 'redo'): Promise<HistoryStep | undefined> {
    const step = steps[from].at(-1)
    if (!step) return undefined
    const { changes, opposite } = await step.revert()
    steps[from].pop()
    if (opposite) steps[to].push(opposite)
    publish()
    return { label: step.label, changes }
  }

  return {
    run: (label, work, options = {}) =>
      inTurn(async () => {
        checkOptions(options, { withoutUndo: aBoolean })
        if (typeof label !== 'string' || typeof work !== 'function')
          throw new TypeError('run takes a label, and a function that gets the transaction.')
        const { changes, inverse } = await transact(
          store,
          (tx) => work(tx),
          options.withoutUndo ? 'wanted' : 'required',
        )
        push(fileStep(store, label, inverse))
        return changes
      }),
    track: (label, paths, work) =>
      inTurn(async () => {
        const inverse = await remember(store, paths)
        try {
          await work()
        } finally {
          // Work that fails may have changed some of the files.
          push(fileStep(store, label, await inverse()))
        }
      }),
    add: (label, { undo, redo }) => void inTurn(() => push(ownStep(label, undo, redo))),
    undo: () => inTurn(() => revert('undo', 'redo')),
    redo: () => inTurn(() => revert('redo', 'undo')),
    skip: () => void inTurn(() => (steps.undo.pop(), publish())),
    getState,
    getInitialState,
    subscribe,
  }
}
