import { useSelector, useUi } from 'contexter-store/react'
import { useDeferredValue, type ReactElement } from 'react'
import { Header } from './Header'
import { Icon } from './Icon'
import { Preview } from './preview/Preview'
import { selectSelected } from './selection'
import { Tree } from './tree/Tree'

export function App(): ReactElement {
  const [{ filter = '' }, setUi] = useUi('/')
  const query = useDeferredValue<string>(filter.trim().toLowerCase())
  const selected = useSelector(selectSelected)
  return (
    <div className="app">
      <Header />
      <nav aria-label="Files">
        <label className="filter">
          <Icon name="search" />
          <input
            type="search"
            aria-label="Filter files"
            placeholder="Filter files"
            value={filter}
            onChange={(event) => setUi({ filter: event.target.value })}
            onKeyDown={(event) => event.key === 'ArrowDown' && document.getElementById('tree')?.focus()}
          />
        </label>
        <Tree query={query} />
      </nav>
      <Preview path={selected ?? '/'} />
    </div>
  )
}
