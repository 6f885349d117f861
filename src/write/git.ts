import type { GitActions, GitCall, Permission } from '../editing/calls.js'
import { isAboveRoot, isInGit, respell, toRelative } from '../util/paths.js'
import { isVisible } from './checkAllowed.js'
import { Contents } from './contents.js'
import type { WriteContext } from './context.js'
import { toWriteError } from './errors.js'
import { lstatOf } from './fs/files.js'
import type { Fs } from './fs/types.js'
import type { PathQueue } from './pathQueue.js'
import { forbidden, placeFor } from './places.js'
import type { WriteAccess } from './writeAccess.js'

interface Parts {
  readonly context: WriteContext
  readonly access: WriteAccess
  readonly queue: PathQueue
}

/** Rejects all but a single file that a mirror may see, both now and at HEAD: a diff can show a deleted draft. */
async function checkVisible(context: WriteContext, git: GitActions, path: string): Promise<void> {
  const hidden = forbidden('it is not a file in the store.')
  const { real, relative } = placeFor(context, path, 'entry')
  const now = lstatOf(context.disk.fs as unknown as Fs, real)
  if (
    relative !== path ||
    isInGit(path) ||
    !context.belongs(path) ||
    (now && !(now.isFile() && isVisible(context, path)))
  )
    throw hidden
  const old = await git.fileAtHead(path)
  if (old === 'other' || (!old && !now)) throw hidden
  if (!old || !context.filters) return
  const entry = await context.validate(
    context.pluginAt(path) ?? null,
    new Contents(context, path).sourceOf(old),
  )
  if (!entry || entry.error) throw hidden
}

/** Carries out a call of `gitOf`, after the store's earlier changes. A call with a `permission` comes from a mirror. */
export async function runGit(
  { context, access, queue }: Parts,
  call: GitCall,
  permission: Permission | undefined,
): Promise<object> {
  const { action } = call
  function refuse(thrown: unknown, path = toRelative(call.paths[0]!)): never {
    throw toWriteError(thrown, { type: action === 'diff' ? 'read' : 'write', path })
  }
  if (!context.loadGit)
    refuse(forbidden("git's commands need a store on Node's own file system, or its mirror."))
  const git = await context.loadGit()
  const paths = [...new Set(call.paths.map((path) => respell(toRelative(path), context.recordAt)))]
  for (const path of permission && action !== 'diff' ? paths : [])
    await permission!.authorize({ type: 'write', path, git: action as 'commit' })
  return queue.run(['/'], async () => {
    await access.settle()
    for (const path of paths) {
      try {
        if (isAboveRoot(path) || path.includes('\0')) throw forbidden('it is not inside the root.')
        if (permission) await checkVisible(context, git, path)
      } catch (thrown) {
        refuse(thrown, path)
      }
    }
    if (action === 'diff') return { diff: await git.diff(paths[0]!).catch(refuse) }
    try {
      if (action === 'commit') return { id: await git.commit(paths, call.message!, call.author) }
      await access.write(() => ({ paths, shown: paths, run: () => git.restore(paths) }))
      return {}
    } finally {
      // A hook may have changed the files.
      if (action === 'commit') await context.showAfter(async () => paths)
      await context.refreshGit()
    }
  })
}
