import { connect, persistUi } from 'contexter-store/browser'
import { ContextProvider } from 'contexter-store/react'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { App } from './App'
import { keepDrafts } from './edit/drafts'
import { followUrl } from './place'
import { rememberOpening } from './status'
import './styles/base.css'
import './styles/edit.css'
import './styles/grid.css'
import './styles/preview.css'
import './styles/search.css'
import './styles/tree.css'

const store = connect('./', { lazy: true })
persistUi(store, { fields: ['open', 'selected'] })
keepDrafts(store)
followUrl(store)
rememberOpening(store)

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <ContextProvider store={store}>
      <App />
    </ContextProvider>
  </StrictMode>,
)
