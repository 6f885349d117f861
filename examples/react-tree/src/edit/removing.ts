import type { FileRecord, Store } from 'contexter-store/browser'
import { counted } from '../format'
import { select } from '../place'
import { remember, tell } from './changes'

/** To be brought back, the bytes must be kept in the browser. */
const MOST_UNDONE = { files: 500, bytes: 10e6 }

export interface RemovalPlan {
  readonly count: number
  /** The files that an undo brings back. */
  readonly kept: readonly { readonly path: string; readonly mode: number }[]
  /** What an undo cannot do, as a sentence. */
  readonly caveat?: string
}

const isSymlink = (mode: number): boolean => (mode & 0o170000) === 0o120000

export async function planRemoval(store: Store, path: string): Promise<RemovalPlan> {
  const records = [...store.getState().files.values()].filter(
    (one) => one.kind === 'file' && `${one.path.relative}/`.startsWith(`${path}/`),
  )
  const bytes = records.reduce((sum, { stats }) => sum + stats!.size, 0)
  if (records.length > MOST_UNDONE.files || bytes > MOST_UNDONE.bytes)
    return { count: records.length, kept: [], caveat: 'That is too much to be undone.' }

  const [change] = await store.transaction((tx) => tx.remove(path), { dryRun: true })
  const files = change?.files ?? []
  const kept = files.filter(({ mode }) => !isSymlink(mode))
  const links = files.length - kept.length
  const caveat = `Undo cannot bring back ${counted(links, 'symlink')}. What a symlink leads to stays.`
  return { count: files.length, kept, ...(links > 0 && { caveat }) }
}

export async function removeFile(store: Store, { kind, path }: FileRecord, plan: RemovalPlan): Promise<void> {
  const { relative, dir } = path
  const kept = await Promise.all(
    plan.kept.map(async (file) => ({ ...file, ...(await store.read(file.path)) })),
  )
  await store.remove(relative, { replaces: kind === 'file' ? kept[0]?.version : undefined })
  select(store, dir)
  if (kept.length === 0) return tell(store, `Deleted ${relative.slice(1)}.`)
  remember(store, `Deleted ${relative.slice(1)}`, async () => {
    await store.transaction(async (tx) => {
      for (const file of kept) await tx.write(file.path, file.bytes, { mode: file.mode & 0o777 })
    })
    select(store, relative)
  })
}
