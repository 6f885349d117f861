import type { GitCall } from '../editing/calls.js'
import { writeError } from '../editing/writeError.js'
import { toRelative } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { internalsOf } from './openStore.js'
import type { Store } from './store.js'

/** Options of `commit`. */
export interface CommitOptions {
  /** The commit's message. */
  message: string
  /** `{ name, email }`, or `'Name <email>'`. By default, git's own setting. */
  author?: string | { name: string; email: string }
}

/** git's commands, for the files of a store. Each resolves when the records' `git.status` is current. */
export interface Git {
  /** A file's changes since HEAD, as `git diff` prints them. A new file's are all of its lines. */
  diff(path: string): Promise<string>
  /** Commits exactly these paths, new and removed ones too, and runs the repository's hooks. What else is staged stays so. */
  commit(paths: readonly string[], options: CommitOptions): Promise<{ id: string }>
  /** Puts files back as they are at HEAD. */
  restore(paths: readonly string[]): Promise<void>
}

/**
 * Runs the real `git`, for a store in Node or its mirror.
 * @example await gitOf(store).commit(['/a.md'], { message: 'Fix a typo' })
 */
export function gitOf(store: Store): Git {
  const { core, feed } = internalsOf(store)
  async function send(
    action: GitCall['action'],
    paths: readonly string[],
    options?: object,
  ): Promise<Untyped> {
    if (!Array.isArray(paths) || typeof paths[0] !== 'string')
      throw new TypeError(`${action} needs ${action === 'diff' ? 'a path' : 'a list of paths'}.`)
    const path = toRelative(paths[0])
    if (!core.closed) await core.ready
    if (core.closed) throw writeError('FORBIDDEN', path, 'the store is closed.')
    return feed.call({ ...options, type: 'git', action, paths, path })
  }
  return {
    diff: async (path) => (await send('diff', [path])).diff,
    commit: (paths, options) => send('commit', paths, options),
    restore: async (paths) => void (await send('restore', paths)),
  }
}
