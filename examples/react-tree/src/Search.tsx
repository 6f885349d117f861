import type { SearchHit } from 'contexter-store/browser'
import { useSearch, useStore } from 'contexter-store/react'
import { useEffect, useRef, useState, type KeyboardEvent, type ReactElement, type ReactNode } from 'react'
import { Icon } from './Icon'
import { go } from './place'

const marked = ({ excerpt, matches }: SearchHit): ReactNode[] => [
  ...matches.flatMap(([start, end], i) => [
    excerpt.slice(matches[i - 1]?.[1] ?? 0, start),
    <mark key={start}>{excerpt.slice(start, end)}</mark>,
  ]),
  excerpt.slice(matches.at(-1)?.[1] ?? 0),
]

/** A field, and Ctrl+K, that search the contents of all files. */
export function Search(): ReactElement {
  const [isOpen, setOpen] = useState(false)
  useEffect(() => {
    function onKeyDown(event: globalThis.KeyboardEvent): void {
      if (event.key !== 'k' || !(event.ctrlKey || event.metaKey)) return
      event.preventDefault()
      setOpen(true)
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  }, [])
  return (
    <>
      <label className="filter opens-search">
        <Icon name="search" />
        <input
          readOnly
          aria-label="Search contents"
          aria-haspopup="dialog"
          placeholder="Search (Ctrl+K)"
          onClick={() => setOpen(true)}
          onKeyDown={(event) => event.key === 'Enter' && (event.preventDefault(), setOpen(true))}
        />
      </label>
      {isOpen && <Results onClose={() => setOpen(false)} />}
    </>
  )
}

function Results({ onClose }: { onClose(): void }): ReactElement {
  const store = useStore()
  const dialog = useRef<HTMLDialogElement>(null)
  const [query, setQuery] = useState('')
  const [chosen, choose] = useState(0)
  const { hits, pending, error } = useSearch(query, { limit: 30 })
  useEffect(() => dialog.current!.showModal(), [])
  useEffect(
    () => void document.getElementById(`hit-${chosen}`)?.scrollIntoView({ block: 'nearest' }),
    [chosen],
  )

  function open({ path, anchor }: SearchHit): void {
    dialog.current!.close()
    go(store, { selected: path, anchor })
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (step && hits.length > 0) choose((chosen + step + hits.length) % hits.length)
    else if (event.key === 'Enter' && hits[chosen]) open(hits[chosen])
    else return
    event.preventDefault()
  }

  return (
    <dialog ref={dialog} className="search" aria-label="Search" onClose={onClose}>
      <input
        role="combobox"
        aria-label="Words to find"
        placeholder="Search the contents of all files"
        aria-controls="hits"
        aria-expanded={hits.length > 0}
        aria-activedescendant={hits[chosen] && `hit-${chosen}`}
        value={query}
        onChange={(event) => (setQuery(event.target.value), choose(0))}
        onKeyDown={onKeyDown}
      />
      <ul id="hits" role="listbox" aria-label="Results" hidden={hits.length === 0}>
        {hits.map((hit, i) => (
          <li
            key={hit.path}
            id={`hit-${i}`}
            role="option"
            aria-selected={i === chosen}
            onClick={() => open(hit)}
          >
            <strong>{hit.path.slice(1)}</strong>
            <span className="muted">{marked(hit)}</span>
          </li>
        ))}
      </ul>
      <p className="muted" aria-live="polite">
        {hits.length === 0 && query.trim() && (pending ? 'Searching…' : (error?.message ?? 'Nothing found.'))}
      </p>
    </dialog>
  )
}
