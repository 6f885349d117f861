import { createElement, type ReactElement } from 'react'
import { weakMapMemoize } from 'reselect'
import { useStable } from '../react/hooks.js'
import { selectGit } from '../selectors/git.js'
import { rollup } from '../selectors/rollup.js'
import { selectErrors } from '../selectors/select.js'
import type { State } from '../store/state.js'
import type { Problem } from '../store/types.js'
import { parentOf } from '../util/paths.js'

type Count = (state: State, path: string) => number

/** For each path, how many of these paths are at or below it. */
function countsOf(paths: Iterable<string>): Map<string, number> {
  const counts = new Map<string, number>()
  for (let path of new Set(paths))
    for (; path !== '/'; path = parentOf(path)) counts.set(path, (counts.get(path) ?? 0) + 1)
  return counts
}

const countsOfPaths = /* @__PURE__ */ weakMapMemoize((paths: readonly string[]) => countsOf(paths))
const countsOfProblems = /* @__PURE__ */ weakMapMemoize((problems: readonly Problem[]) =>
  countsOf(problems.map(({ path }) => path)),
)
const withStatus = (...statuses: string[]): Count => rollup((file) => statuses.includes(file.git?.status))

const MARKS: readonly { name: string; letter?: string; count: Count }[] = [
  { name: 'busy', count: rollup((file) => file.ui.busy) },
  { name: 'conflicted', letter: 'C', count: withStatus('conflicted') },
  { name: 'modified', letter: 'M', count: withStatus('modified') },
  { name: 'added', letter: 'A', count: withStatus('added', 'untracked') },
  {
    name: 'removed',
    letter: 'D',
    count: (state, path) => countsOfPaths(selectGit(state).removed).get(path) ?? 0,
  },
  { name: 'broken', count: (state, path) => countsOfProblems(selectErrors(state)).get(path) ?? 0 },
]

/** A mark for each state that a file has, or that any file in a folder has. */
export function Marks({ path, isFolder }: { path: string; isFolder: boolean }): ReactElement[] {
  const counts = useStable((state) => MARKS.map(({ count }) => count(state, path)).join()).split(',')
  return MARKS.flatMap(({ name, letter }, i) => {
    if (counts[i] === '0') return []
    const props = {
      key: name,
      role: 'img',
      className: letter ? `git ${name}` : `is-${name}`,
      'aria-label': isFolder ? `${counts[i]} ${name}` : name,
    }
    return createElement('span', props, name === 'broken' ? (isFolder ? counts[i] : '!') : letter)
  })
}
