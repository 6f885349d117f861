import type { SearchHit } from 'contexter-store/browser'
import { useSearch } from 'contexter-store/react'
import { useState, type KeyboardEvent, type ReactElement, type ReactNode } from 'react'
import { href } from './site'

const hrefOf = ({ url, anchor }: SearchHit): string =>
  href(url) + (anchor ? `#${encodeURIComponent(anchor)}` : '')

const marked = ({ excerpt, matches }: SearchHit): ReactNode[] => [
  ...matches.flatMap(([start, end], i) => [
    excerpt.slice(matches[i - 1]?.[1] ?? 0, start),
    <mark key={start}>{excerpt.slice(start, end)}</mark>,
  ]),
  excerpt.slice(matches.at(-1)?.[1] ?? 0),
]

/** A search box. The arrow keys choose a hit, Enter opens it, and Escape clears the box. */
export function Search(): ReactElement {
  const [query, setQuery] = useState('')
  const [chosen, choose] = useState(0)
  const { hits, pending, error } = useSearch(query, { limit: 8 })

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (step && hits.length > 0) choose((chosen + step + hits.length) % hits.length)
    else if (event.key === 'Enter' && hits[chosen] && !pending) location.assign(hrefOf(hits[chosen]))
    else if (event.key === 'Escape') setQuery('')
    else return
    event.preventDefault()
  }

  return (
    <search className="search">
      <input
        type="search"
        role="combobox"
        placeholder="Search"
        aria-label="Search the docs"
        aria-controls="hits"
        aria-expanded={hits.length > 0}
        aria-activedescendant={hits[chosen] && `hit-${chosen}`}
        value={query}
        onChange={(event) => (setQuery(event.target.value), choose(0))}
        onKeyDown={onKeyDown}
      />
      <div id="hits" role="listbox" aria-label="Results" hidden={hits.length === 0}>
        {hits.map((hit, i) => (
          <a
            key={hit.path}
            id={`hit-${i}`}
            role="option"
            aria-selected={i === chosen}
            tabIndex={-1}
            href={hrefOf(hit)}
          >
            <strong>{hit.title}</strong>
            <span>{marked(hit)}</span>
          </a>
        ))}
      </div>
      <p role="status">
        {query.trim() && !pending && hits.length === 0
          ? error
            ? 'The search failed.'
            : 'Nothing found.'
          : ''}
      </p>
    </search>
  )
}
