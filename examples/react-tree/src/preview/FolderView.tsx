import { useErrors, useSelector, useStore, useWarnings } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { counted } from '../format'
import { reveal } from '../selection'
import { countBroken, countChanged, countFiles } from '../status'

const MOST_PROBLEMS = 200

export function FolderView({ path }: { path: string }): ReactElement {
  const store = useStore()
  const figures = useSelector((state) => [
    ['Files', countFiles(state, path)] as const,
    ['Changed since opening', countChanged(state, path)] as const,
    ['Broken', countBroken(state, path)] as const,
  ])
  const problems = [...useErrors(), ...useWarnings()].filter(
    (problem) => path === '/' || problem.path.startsWith(`${path}/`),
  )
  return (
    <>
      <dl className="figures">
        {figures.map(([label, count]) => (
          <div key={label} className="card">
            <dt className="muted">{label}</dt>
            <dd>{count.toLocaleString('en')}</dd>
          </div>
        ))}
      </dl>
      {problems.length > 0 && (
        <ul className="card problems" aria-label="Problems">
          {problems.slice(0, MOST_PROBLEMS).map(({ path: file, line, message }, i) => (
            <li key={i}>
              <button onClick={() => reveal(store, file)}>
                <strong>{file.slice(1) + (line ? `:${line}` : '')}</strong>{' '}
                <span className="muted">{message}</span>
              </button>
            </li>
          ))}
        </ul>
      )}
      {problems.length > MOST_PROBLEMS && (
        <p className="muted">And {counted(problems.length - MOST_PROBLEMS, 'more problem')}.</p>
      )}
      <p className="muted">Choose a file, then edit it on disk. It changes here as you save.</p>
    </>
  )
}
