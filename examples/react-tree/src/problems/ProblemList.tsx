import type { Problem } from 'contexter-store/browser'
import { useErrors, useWarnings } from 'contexter-store/react'
import { useState, type ReactElement } from 'react'
import { counted } from '../format'
import { hashOf } from '../place'
import { rights } from '../rights'

/** The errors and then the warnings in a folder, each a link to its line. */
export function ProblemList({ folder, first }: { folder: string; first: number }): ReactElement | null {
  const [shown, setShown] = useState(first)
  const isHere = ({ path }: Problem): boolean => folder === '/' || path.startsWith(`${folder}/`)
  const errors = useErrors().filter(isHere)
  const problems = [...errors, ...useWarnings().filter(isHere)]
  if (problems.length === 0) return null
  return (
    <ul className="card problems" aria-label="Problems">
      {problems.slice(0, shown).map(({ path, line, message }, i) => (
        <li key={i} className={i < errors.length ? 'error' : 'warning'}>
          <a href={hashOf({ selected: path, line, view: rights.edit && line ? 'source' : undefined })}>
            <span className="kind">{i < errors.length ? 'Error' : 'Warning'}</span>{' '}
            <strong>{path.slice(1) + (line ? `:${line}` : '')}</strong>{' '}
            <span className="muted">{message}</span>
          </a>
        </li>
      ))}
      {problems.length > shown && (
        <li>
          <button className="more" onClick={() => setShown(shown + 200)}>
            Show more of {counted(problems.length, 'problem')}
          </button>
        </li>
      )}
    </ul>
  )
}
