import { persistUi, type Store } from 'contexter-store/browser'
import { ContextProvider } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { App } from './App'
import { keepDrafts, moveDrafts, selectDrafts } from './edit/drafts'
import { adjust, followMoves, followUrl, selectSelected } from './place'
import { rememberOpening } from './status'

/** The navigator for a store. A static page gives the `name` of its folder, which then has its own saved state. */
export function navigatorFor(store: Store, name?: string): ReactElement {
  const suffix = name ? `:${name}` : ''
  persistUi(store, { key: `contexter-store:ui${suffix}`, fields: ['open', 'selected'] })
  keepDrafts(store, `contexter-store:drafts${suffix}`)
  followUrl(store)
  followMoves(
    store,
    (state) => [selectSelected(state) ?? '/', ...selectDrafts(state).map(({ path }) => path)],
    (from, to) => {
      moveDrafts(store, from, to)
      if (selectSelected(store.getState()) === from) adjust(store, { selected: to })
    },
  )
  rememberOpening(store)
  return (
    <ContextProvider store={store}>
      <App name={name} />
    </ContextProvider>
  )
}
