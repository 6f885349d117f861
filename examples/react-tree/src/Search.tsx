import type { SearchHit } from 'contexter-store/browser'
import { useSearch, useStore, useWarnings } from 'contexter-store/react'
import {
  useEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type MouseEvent,
  type ReactElement,
  type ReactNode,
} from 'react'
import { inPlainWords } from './edit/changes'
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

/** A click on the backdrop counts as one on the dialog. */
function isOutside({ currentTarget, clientX, clientY, target }: MouseEvent): boolean {
  const { left, right, top, bottom } = currentTarget.getBoundingClientRect()
  return target === currentTarget && (clientX < left || clientX > right || clientY < top || clientY > bottom)
}

function Results({ onClose }: { onClose(): void }): ReactElement {
  const store = useStore()
  const dialog = useRef<HTMLDialogElement>(null)
  const [query, setQuery] = useState('')
  const [chosen, choose] = useState(0)
  const [isEntered, setEntered] = useState(false)
  const { hits, pending, error } = useSearch(query, { limit: 30 })
  const leftOut = useWarnings().find(({ code }) => code === 'SEARCH')
  useEffect(() => dialog.current!.showModal(), [])
  useEffect(
    () => void document.getElementById(`hit-${chosen}`)?.scrollIntoView({ block: 'nearest' }),
    [chosen],
  )

  function open({ path, anchor, excerpt, matches }: SearchHit): void {
    dialog.current!.close()
    const find = [...new Set(matches.map((range) => excerpt.slice(...range)))].join(' ')
    go(store, { selected: path, anchor, find })
  }

  // Enter means the hits of what has been typed, which may still be on their way.
  useEffect(() => {
    if (!isEntered || pending) return
    setEntered(false)
    if (hits[chosen]) open(hits[chosen])
  })

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (step && hits.length > 0) choose((chosen + step + hits.length) % hits.length)
    else if (event.key === 'Enter') setEntered(true)
    else return
    event.preventDefault()
  }

  return (
    <dialog
      ref={dialog}
      className="search"
      aria-label="Search"
      onClose={onClose}
      onClick={(event) => isOutside(event) && dialog.current!.close()}
    >
      <input
        role="combobox"
        aria-label="Words to find"
        placeholder="Search the contents of all files"
        aria-controls="hits"
        aria-expanded={hits.length > 0}
        aria-activedescendant={hits[chosen] && `hit-${chosen}`}
        value={query}
        onChange={(event) => (setQuery(event.target.value), choose(0), setEntered(false))}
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
        {hits.length === 0 &&
          query.trim() &&
          (pending ? 'Searching…' : error ? inPlainWords(error) : 'Nothing found.')}
      </p>
      {leftOut && <p className="muted">{leftOut.message}</p>}
    </dialog>
  )
}
