import { selectPage } from 'contexter-store/browser'
import { StrictMode } from 'react'
import { createRoot, hydrateRoot } from 'react-dom/client'
import { store } from 'virtual:contexter-store'
import { App } from './App'

const root = document.getElementById('root')!
const url = selectPage(store.getState(), location.pathname)?.url ?? location.pathname
const app = (
  <StrictMode>
    <App url={url} />
  </StrictMode>
)

// A host may have answered with another page, such as the home page for an unknown path.
if (root.dataset.url === url) hydrateRoot(root, app)
else createRoot(root).render(app)
