import type { Store } from '../api/store.js'
import { selectUi } from '../selectors/select.js'
import type { Row } from '../selectors/types.js'
import type { State } from '../store/state.js'
import type { UiPair } from '../store/types.js'
import { parentOf } from '../util/paths.js'

/** What the tree keeps in the root's `ui`, as `tree`. Folders keep `open` in their own. */
export interface TreeUi {
  /** The row with the focus is the last. */
  readonly selected: readonly string[]
  /** Where a range starts. */
  readonly anchor?: string | undefined
  readonly renaming?: string | undefined
  /** Why the last change was refused, or what it left undone. */
  readonly error?: string | undefined
  /** That was an undo. */
  readonly canSkip?: boolean
}

const NOTHING: TreeUi = { selected: [] }

export const selectTreeUi = (state: State): TreeUi => selectUi(state, '/').tree ?? NOTHING

export const updateTreeUi = (store: Store, fields: Partial<TreeUi>): void =>
  store.setUi('/', { tree: { ...selectTreeUi(store.getState()), ...fields } })

/** Selects these rows, and opens the folders above them. */
export function reveal(store: Store, paths: readonly string[]): void {
  const above: UiPair[] = []
  for (const path of paths)
    for (let folder = parentOf(path); folder !== '/'; folder = parentOf(folder))
      above.push([folder, { open: true }])
  store.setUi([...above, ['/', { tree: { selected: paths, anchor: paths.at(-1) } }]])
}

/** The selection after a click or a key on a row: that row alone, a range up to it, or one more or less. */
export function selectionAfter(
  { selected, anchor }: TreeUi,
  rows: readonly Row[],
  index: number,
  how: 'only' | 'range' | 'toggle',
): TreeUi {
  const paths = (from: number, to: number): string[] =>
    rows.slice(from, to).map(({ record }) => record.path.relative)
  const [path] = paths(index, index + 1) as [string]
  const start = how === 'range' ? rows.findIndex(({ record }) => record.path.relative === anchor) : -1
  if (start >= 0)
    return { anchor, selected: start <= index ? paths(start, index + 1) : paths(index, start + 1).reverse() }
  const others = how === 'toggle' ? selected.filter((one) => one !== path) : []
  return {
    anchor: path,
    selected: others.length < selected.length && others.length > 0 ? others : [...others, path],
  }
}
