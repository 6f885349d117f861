import type { State } from 'contexter-store/browser'
import { StrictMode, useSyncExternalStore, type ComponentType, type ReactElement } from 'react'
import { createRoot, hydrateRoot } from 'react-dom/client'
import { store } from 'virtual:contexter-store'
import { keepHtmlOf } from './Boundary'

/** Starts the app in the browser. `selectUrl` gives the page to show, without the base. */
export function mount(App: ComponentType<{ url: string }>, selectUrl: (state: State) => string): void {
  const urlNow = (): string => selectUrl(store.getState())
  // In development, the page may be written while its address is open.
  const Live = (): ReactElement => (
    <StrictMode>
      <App url={useSyncExternalStore(store.subscribe, urlNow, urlNow)} />
    </StrictMode>
  )
  const root = document.getElementById('root')!
  // A host may have answered with another page, such as the home page for an unknown path.
  if (root.dataset.url !== urlNow()) return createRoot(root).render(<Live />)
  keepHtmlOf(root)
  hydrateRoot(root, <Live />)
}
