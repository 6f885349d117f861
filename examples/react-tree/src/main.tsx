import { connect, persistUi } from 'contexter-store/browser'
import { ContextProvider } from 'contexter-store/react'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { App } from './App'
import { rememberOpening } from './status'
import './styles/base.css'
import './styles/preview.css'
import './styles/tree.css'

const store = connect('./')
persistUi(store, { fields: ['open', 'selected'] })
rememberOpening(store)

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <ContextProvider store={store}>
      <App />
    </ContextProvider>
  </StrictMode>,
)
