import type { ReactElement } from 'react'

const MOST_LINES = 2000

/** A unified diff, without its headers. */
export function Diff({ text }: { text: string }): ReactElement {
  const start = text.search(/^@@/m)
  if (start < 0)
    return <p className="muted">{text.includes('inary') ? 'It is not text.' : 'No line has changed.'}</p>
  const lines = text
    .slice(start)
    .trimEnd()
    .split('\n')
    .filter((line) => line[0] !== '\\')
  return (
    <pre className="diff">
      {lines.slice(0, MOST_LINES).map((line, i) => {
        const Line = line[0] === '+' ? 'ins' : line[0] === '-' ? 'del' : 'span'
        return (
          <Line key={i} className={line[0] === '@' ? 'muted' : undefined}>
            {line[0] === '@' ? `Line ${Math.max(1, Number(/\+(\d+)/.exec(line)?.[1]))}` : line}
          </Line>
        )
      })}
      {lines.length > MOST_LINES && <span className="muted">and {lines.length - MOST_LINES} more lines</span>}
    </pre>
  )
}
