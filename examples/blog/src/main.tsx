import { StrictMode } from 'react'
import { createRoot, hydrateRoot } from 'react-dom/client'
import { App } from './App'

const root = document.getElementById('root')!
const app = (
  <StrictMode>
    <App route={decodeURI(location.pathname).slice(import.meta.env.BASE_URL.length)} />
  </StrictMode>
)

// Without the slash, some hosts answer with the index page.
if (root.hasChildNodes() && location.pathname.endsWith('/')) hydrateRoot(root, app)
else createRoot(root).render(app)
