import { useSelector, useStatus, useStore } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { counted } from './format'
import { select } from './selection'
import { countBroken, countFiles } from './status'

const LABELS = {
  scanning: 'Scanning',
  ready: 'Live',
  disconnected: 'Connection lost. Retrying…',
  failed: 'Cannot connect',
  closed: 'Closed',
}

export function Header(): ReactElement {
  const store = useStore()
  const status = useStatus()
  const { done, total } = useSelector((state) => state.progress)
  const files = useSelector((state) => countFiles(state, '/'))
  const broken = useSelector((state) => countBroken(state, '/'))
  return (
    <header>
      <h1>
        <button onClick={() => select(store, '/')}>contexter-store</button>
      </h1>
      <span className="muted total">{counted(files, 'file')}</span>
      {broken > 0 && (
        <button className="pill broken" onClick={() => select(store, '/')}>
          {broken} broken
        </button>
      )}
      <span className="spacer" />
      {status === 'scanning' && (
        <progress aria-label="Scan progress" max={total || 1} value={total ? done : undefined} />
      )}
      <span role="status" className={`pill connection ${status}`}>
        {LABELS[status]}
      </span>
    </header>
  )
}
