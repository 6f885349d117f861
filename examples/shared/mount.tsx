import { StrictMode, type ReactElement } from 'react'
import { createRoot, hydrateRoot } from 'react-dom/client'
import { keepHtmlOf } from './Boundary'

/** Starts the app in the browser. `url` is the page that it shows, without the base. */
export function mount(app: ReactElement, url: string): void {
  const root = document.getElementById('root')!
  // A host may have answered with another page, such as the home page for an unknown path.
  if (root.dataset.url !== url) return createRoot(root).render(<StrictMode>{app}</StrictMode>)
  keepHtmlOf(root)
  hydrateRoot(root, <StrictMode>{app}</StrictMode>)
}
