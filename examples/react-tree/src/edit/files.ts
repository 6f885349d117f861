// Making, moving and deleting files, each as one step.
import { runQuery, type Store, type Transaction } from 'contexter-store/browser'
import { counted, globOf } from '../format'
import { go, select } from '../place'
import { change, changeUnless, nearestFolder } from './changes'
import { putDraft, selectDraft, type Draft } from './drafts'

export type Moves = readonly (readonly [from: string, to: string])[]

/** What a move would do besides moving. */
export interface MovePlan {
  /** The files whose links change, by their paths after the move. */
  readonly edited: readonly string[]
  readonly warnings: readonly string[]
}

export interface RemovalPlan {
  readonly count: number
  /** What an undo cannot do, as a sentence. */
  readonly caveat?: string
}

/** The history's own limit. */
const MOST_UNDONE_BYTES = 10e6

export const describe = (paths: readonly string[]): string =>
  paths.length === 1 ? paths[0]!.slice(1) : counted(paths.length, 'item')

/** How a new file's form starts, if it has one. It names the schema that most files of its kind in its folder name. */
async function formFor(store: Store, path: string): Promise<Pick<Draft, 'text' | 'like'> | undefined> {
  if ((await store.schemaOf(path))?.properties) return { text: '{}' }
  const [, folder, extension] = /^(.*\/).*(\.\w+)$/.exec(path) ?? []
  if (!folder) return undefined
  const from = `${globOf(folder)}*${extension}`
  const { groups, total } = await runQuery(store, { from, groupBy: '$schema', groupLimit: 1, limit: 0 })
  const [{ key: $schema, count } = { key: '', count: 0 }] = groups
  if (typeof $schema !== 'string' || count <= total / 2) return undefined
  const like = (await runQuery(store, { from, where: { $schema }, limit: 1 })).files[0]?.path.relative
  return like && (await store.schemaOf(like))?.properties
    ? { text: JSON.stringify({ $schema }), like }
    : undefined
}

/** A name that ends in a slash makes a folder. A file with a schema starts as a form, and is written when that is valid. */
export async function create(store: Store, path: string, isFolder: boolean): Promise<void> {
  const label = `Made ${path.slice(1)}`
  if (store.getState().files.has(path)) throw new Error(`${path.slice(1)} exists already.`)
  // Naming a new file again leads back to what was typed in its form.
  if (!isFolder && selectDraft(store.getState(), { path, of: 'form' })) return go(store, { selected: path })
  const form = isFolder ? undefined : await formFor(store, path)
  if (isFolder) await change(store, label, (tx) => tx.mkdir(path))
  else if (form) {
    await store.transaction((tx) => tx.write(path, ''), { dryRun: true })
    putDraft(store, { path, of: 'form', ...form })
  } else {
    await change(store, label, (tx) => tx.write(path, /\.json[c5]?$/i.test(path) ? '{}\n' : ''))
    return go(store, { selected: path, view: 'source' })
  }
  go(store, { selected: path })
}

const moveAll = (moves: Moves) => async (tx: Transaction) => {
  for (const [from, to] of moves) await tx.move(from, to, { updateLinks: true })
}

export async function planMove(store: Store, moves: Moves): Promise<MovePlan> {
  const changes = await store.transaction(moveAll(moves), { dryRun: true })
  return {
    edited: [...new Set(changes.flatMap(({ type, path }) => (type === 'edit' ? path : [])))],
    warnings: changes.flatMap(({ warnings = [] }) =>
      warnings.map(({ path, message }) => `${path.slice(1)}: ${message}`),
    ),
  }
}

export async function move(
  store: Store,
  moves: Moves,
  { edited }: MovePlan,
  cancelled = new AbortController().signal,
): Promise<void> {
  const [from, to] = moves[0]!
  if (from === to) return
  const target = moves.length === 1 ? to.slice(1) : to.slice(1, to.lastIndexOf('/')) || 'the top'
  const links = edited.length > 0 ? `, and updated ${counted(edited.length, 'file')}` : ''
  await changeUnless(
    cancelled,
    store,
    `Moved ${describe(moves.map(([one]) => one))} to ${target}${links}`,
    moveAll(moves),
  )
}

const removeAll = (paths: readonly string[]) => (tx: Transaction) =>
  Promise.all(paths.map((path) => tx.remove(path)))

export async function planRemoval(store: Store, paths: readonly string[]): Promise<RemovalPlan> {
  const records = [...store.getState().files.values()].filter(
    ({ kind, path }) => kind === 'file' && paths.some((one) => `${path.relative}/`.startsWith(`${one}/`)),
  )
  if (records.reduce((sum, { stats }) => sum + stats!.size, 0) > MOST_UNDONE_BYTES)
    return { count: records.length, caveat: 'That is too much to be undone.' }
  const files = (await store.transaction(removeAll(paths), { dryRun: true })).flatMap(
    (one) => one.files ?? [],
  )
  const links = files.filter(({ mode }) => (mode & 0o170000) === 0o120000).length
  const caveat = `Undo cannot bring back ${counted(links, 'symlink')}, so this cannot be undone. What a symlink leads to stays.`
  return { count: files.length, ...(links > 0 && { caveat }) }
}

export async function remove(
  store: Store,
  paths: readonly string[],
  { caveat }: RemovalPlan,
  cancelled: AbortSignal,
): Promise<void> {
  await changeUnless(cancelled, store, `Deleted ${describe(paths)}`, removeAll(paths), Boolean(caveat))
  select(store, nearestFolder(store, paths[0]!))
}
