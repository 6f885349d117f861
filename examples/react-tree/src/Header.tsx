import { selectGit } from 'contexter-store/browser'
import { useSelector, useStatus, useStore, useWarnings } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { CAN_EDIT, selectSteps, undo } from './edit/changes'
import { selectDrafts } from './edit/drafts'
import { counted } from './format'
import { Icon } from './Icon'
import { hashOf } from './place'
import { Search } from './Search'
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
  const warnings = useWarnings().length
  const unsaved = useSelector((state) => selectDrafts(state).length)
  const lastStep = useSelector((state) => selectSteps(state).at(-1))
  const { branch } = useSelector(selectGit)
  const problems = hashOf({ view: 'problems' })
  return (
    <header>
      <h1>
        <a href="#/">contexter-store</a>
      </h1>
      <span className="muted total">{counted(files, 'file')}</span>
      {branch && (
        <span className="pill git-branch" title="The git branch">
          {branch}
        </span>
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
      {CAN_EDIT && (
        <button
          className="button"
          aria-label="Undo"
          title={lastStep && `Undo: ${lastStep.label} (Ctrl+Z)`}
          disabled={!lastStep}
          onClick={() => undo(store)}
        >
          <Icon name="undo" />
        </button>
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
