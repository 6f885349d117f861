import { weakMapMemoize } from 'reselect'
import type { About, State } from '../store/state.js'
import type { GitState } from '../store/types.js'
import { EMPTY } from './patchSorted.js'

const toGitState = /* @__PURE__ */ weakMapMemoize((git: About['git']): GitState =>
  Object.freeze({ branch: git?.branch, removed: git?.removed ?? EMPTY }),
)

/** With `git: true`: the branch, and the paths of the files that git knows and that are gone. */
export const selectGit = (state: State): GitState => toGitState(state.about?.git)
