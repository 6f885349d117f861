import { connect } from 'contexter-store/browser'
import 'contexter-store/tree.css'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { IS_SERVED } from './rights'
import { navigatorFor } from './start'
import './styles/base.css'
import './styles/edit.css'
import './styles/form.css'
import './styles/grid.css'
import './styles/preview.css'
import './styles/search.css'
import './styles/sidebar.css'

const root = createRoot(document.getElementById('root')!)
if (IS_SERVED) root.render(<StrictMode>{navigatorFor(connect('./', { lazy: true }))}</StrictMode>)
else void import('./local/Welcome').then(({ Welcome }) => root.render(<Welcome />))
