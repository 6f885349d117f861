import type { FileError, FileRecord } from 'contexter-store/browser'
import { useEffect, useState, type ReactElement } from 'react'
import { fileUrl } from '../format'

const AROUND = 3
const LARGEST = 5e6

export function ErrorView({ record, error }: { record: FileRecord; error: FileError }): ReactElement {
  const { path, stats } = record
  const { line, column } = error
  const [lines, setLines] = useState<string[]>([])

  useEffect(() => {
    if (!line || !stats || stats.size > LARGEST) return
    const controller = new AbortController()
    fetch(fileUrl(path.relative), { signal: controller.signal })
      .then((response) => (response.ok ? response.text() : ''))
      .then((text) => setLines(text.split(/\r\n?|\n/)))
      .catch(() => {}) // The message stands without its excerpt.
    return () => controller.abort()
  }, [path, stats, line])

  const first = Math.max(1, (line ?? 1) - AROUND)
  return (
    <div className="card error" role="alert">
      <p>
        <strong>{line ? `Line ${line}${column ? `, column ${column}` : ''}` : error.code}</strong>{' '}
        {error.message}
      </p>
      {line && lines.length > 0 && (
        <pre>
          {lines.slice(first - 1, line + AROUND).map((text, i) => (
            <span key={i} className={first + i === line ? 'line at' : 'line'} data-number={first + i}>
              {text.slice(0, 400)}
            </span>
          ))}
        </pre>
      )}
      {record.kind === 'file' && record.type !== 'unknown' && <p>Below is the last good version.</p>}
    </div>
  )
}
