import type { Store, Transaction, TransactionChange } from 'contexter-store/browser'
import { counted } from '../format'
import { select, selectSelected } from '../place'
import { remember, sayTaken } from './changes'
import { moveDrafts } from './drafts'

/** What a move would do besides moving. */
export interface MovePlan {
  /** The files whose links change, by their paths after the move. */
  readonly edited: readonly string[]
  readonly warnings: readonly string[]
}

const movedBy = (from: string, to: string) => (path: string) =>
  `${path}/`.startsWith(`${from}/`) ? to + path.slice(from.length) : path

const toPlan = (changes: readonly TransactionChange[]): MovePlan => ({
  edited: changes.flatMap(({ type, path }) => (type === 'edit' ? path : [])),
  warnings: changes.flatMap(({ warnings = [] }) =>
    warnings.map(({ path, message }) => `${path.slice(1)}: ${message}`),
  ),
})

export const planMove = (store: Store, from: string, to: string): Promise<MovePlan> =>
  store
    .transaction((tx) => tx.move(from, to, { updateLinks: true }), { dryRun: true })
    .then(toPlan, sayTaken(to))

/** Runs a transaction that moves a file, and takes the selection and the unsaved text along. */
async function follow(
  store: Store,
  from: string,
  to: string,
  work: (tx: Transaction) => unknown,
): Promise<void> {
  await store.transaction(work).catch(sayTaken(to))
  moveDrafts(store, movedBy(from, to))
  select(store, movedBy(from, to)(selectSelected(store.getState()) ?? from), 'replaceState')
}

export async function moveFile(store: Store, from: string, to: string, { edited }: MovePlan): Promise<void> {
  if (from === to) return
  const oldPath = movedBy(to, from)
  let [before, after]: { bytes: Uint8Array; version: string }[][] = []
  let version: string | undefined
  await follow(store, from, to, async (tx) => {
    before = await Promise.all(edited.map((path) => tx.read(oldPath(path))))
    version = (await tx.move(from, to, { updateLinks: true })).version
    after = await Promise.all(edited.map((path) => tx.read(path)))
  })

  const links = edited.length > 0 ? `, and updated ${counted(edited.length, 'file')}` : ''
  remember(store, `Moved ${from.slice(1)} to ${to.slice(1)}${links}`, () =>
    follow(store, to, from, async (tx) => {
      for (const [i, path] of edited.entries())
        if ((await tx.read(path)).version !== after![i]!.version)
          throw new Error(`${path.slice(1)} has changed since.`)
      // Links that were written since then follow too. The others get their old bytes.
      await tx.move(to, from, { replaces: version, updateLinks: true })
      for (const [i, path] of edited.entries())
        await tx.write(oldPath(path), before![i]!.bytes, { overwrite: true })
    }),
  )
}
