import { createIndex, selectGit, type State } from 'contexter-store/browser'

export interface Changed {
  readonly path: string
  readonly status: string
}

const differing = createIndex(
  ({ git }) => Boolean(git) && git.status !== 'unchanged' && git.status !== 'ignored',
)

/** The files that differ from the last commit. */
export const selectChanged = (state: State): Changed[] =>
  [
    ...differing(state, true).map(({ path, git }) => ({
      path: path.relative,
      status: git.status === 'untracked' ? 'new' : git.status,
    })),
    ...selectGit(state).removed.map((path) => ({ path, status: 'removed' })),
  ].sort((a, b) => a.path.localeCompare(b.path))
