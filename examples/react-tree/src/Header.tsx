import { selectGit } from 'contexter-store/browser'
import { useErrors, useSelector, useStatus, useStore, useWarnings } from 'contexter-store/react'
import { useSyncExternalStore, type ReactElement } from 'react'
import { historyOf, travel } from './edit/changes'
import { countUnsaved } from './edit/drafts'
import { counted } from './format'
import { Icon } from './Icon'
import { hashOf } from './place'
import { selectChanged } from './git/changed'
import { rights } from './rights'
import { Search } from './Search'
import { countFiles } from './status'

const LABELS = {
  scanning: 'Scanning',
  ready: 'Live',
  disconnected: 'Connection lost. Retrying…',
  failed: 'Cannot open the folder',
  closed: 'Closed',
}

const WAYS = { undo: 'Undo', redo: 'Redo' }

export function Header({ name }: { name: string | undefined }): ReactElement {
  const store = useStore()
  const status = useStatus()
  const { done, total } = useSelector((state) => state.progress)
  const files = useSelector((state) => countFiles(state, '/'))
  const broken = new Set(useErrors().map(({ path }) => path)).size
  const warnings = useWarnings().length
  const unsaved = useSelector(countUnsaved)
  const steps = useSyncExternalStore(historyOf(store).subscribe, historyOf(store).getState)
  const changed = useSelector((state) => selectChanged(state).length)
  const { branch } = useSelector(selectGit)
  const problems = hashOf({ view: 'problems' })
  return (
    <header>
      <h1>
        <a href="#/">{name ?? 'contexter-store'}</a>
      </h1>
      <span className="muted total">{counted(files, 'file')}</span>
      {branch && (
        <span className="pill git-branch" title="The git branch">
          {branch}
        </span>
      )}
      {changed > 0 && (
        <a className="pill" href={hashOf({ view: 'changes' })}>
          {counted(changed, 'change')}
        </a>
      )}
      {broken > 0 && (
        <a className="pill broken" href={problems}>
          {broken} broken
        </a>
      )}
      {warnings > 0 && (
        <a className="pill warning" href={problems}>
          {counted(warnings, 'warning')}
        </a>
      )}
      {unsaved > 0 && (
        <a className="pill warning" href={problems}>
          {unsaved} unsaved
        </a>
      )}
      <span className="spacer" />
      <Search />
      {rights.edit &&
        (['undo', 'redo'] as const).map((way) => (
          <button
            key={way}
            className="button"
            aria-label={WAYS[way]}
            title={steps[way].length > 0 ? `${WAYS[way]}: ${steps[way].at(-1)}` : undefined}
            disabled={steps[way].length === 0}
            onClick={() => travel(store, way)}
          >
            <Icon name={way} />
          </button>
        ))}
      {name && (
        <a
          className="button"
          href={location.pathname}
          onClick={() => sessionStorage.removeItem('contexter-store:opened')}
        >
          Close
        </a>
      )}
      {status === 'scanning' && (
        <progress aria-label="Scan progress" max={total || 1} value={total ? done : undefined} />
      )}
      <span role="status" className={`pill connection ${status}`}>
        {LABELS[status]}
      </span>
    </header>
  )
}
