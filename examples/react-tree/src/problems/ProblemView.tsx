import type { FileError, FileRecord } from 'contexter-store/browser'
import type { ReactElement } from 'react'
import { hashOf } from '../place'
import { mayChange } from '../rights'
import { useText } from '../preview/useText'

const AROUND = 3

/** An error or a warning. The lines around a warning would push the file out of view, so they show only when it `isChosen`. */
export function ProblemView({
  record,
  problem,
  isError,
  isChosen,
}: {
  record: FileRecord
  problem: FileError
  isError: boolean
  isChosen: boolean
}): ReactElement {
  const { line, column, code, message } = problem
  const lines = useText(line && (isError || isChosen) ? record : undefined).text?.split(/\r\n?|\n/)
  const first = Math.max(1, (line ?? 1) - AROUND)
  return (
    <div className={`card problem ${isError ? 'error' : 'warning'}`} role={isError ? 'alert' : undefined}>
      <p>
        <strong>
          {!isError && 'Warning: '}
          {line ? `Line ${line}${column ? `, column ${column}` : ''}` : code}
        </strong>{' '}
        {message}{' '}
        {mayChange(record) && record.kind === 'file' && (
          <a href={hashOf({ selected: record.path.relative, line, view: 'source' })}>Mend it</a>
        )}
      </p>
      {line && lines && (
        <pre>
          {lines.slice(first - 1, line + AROUND).map((text, i) => (
            <span key={i} className={first + i === line ? 'line at' : 'line'} data-number={first + i}>
              {text.slice(0, 400)}
            </span>
          ))}
        </pre>
      )}
      {message === record.error?.message && record.kind === 'file' && record.type !== 'unknown' && (
        <p>Below is the last good version.</p>
      )}
    </div>
  )
}
