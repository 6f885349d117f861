import { selectUi, type State, type Store } from 'contexter-store/browser'

/** The selection belongs to the whole tree, so it lives in the root's `ui`. */
export const selectSelected = (state: State): string | undefined => selectUi(state, '/').selected

export const select = (store: Store, path: string): void => store.setUi('/', { selected: path })

/** Selects a path, and opens the folders above it. */
export function reveal(store: Store, path: string): void {
  for (let end = path.indexOf('/', 1); end > 0; end = path.indexOf('/', end + 1)) {
    store.setUi(path.slice(0, end), { open: true })
  }
  select(store, path)
}
