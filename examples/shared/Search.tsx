import type { SearchHit } from 'contexter-store/browser'
import { useSearch } from 'contexter-store/react'
import { useEffect, useRef, useState, type KeyboardEvent, type ReactElement, type ReactNode } from 'react'

const marked = ({ excerpt, matches }: SearchHit): ReactNode[] => [
  ...matches.flatMap(([start, end], i) => [
    excerpt.slice(matches[i - 1]?.[1] ?? 0, start),
    <mark key={start}>{excerpt.slice(start, end)}</mark>,
  ]),
  excerpt.slice(matches.at(-1)?.[1] ?? 0),
]

/** A search box. The arrow keys choose a hit, Enter opens it, and Escape clears the box. `toHref` adds the base, if URLs lack it. */
export function Search({ toHref = (url) => url }: { toHref?(url: string): string }): ReactElement {
  const input = useRef<HTMLInputElement>(null)
  const [query, setQuery] = useState('')
  const [chosen, choose] = useState(0)
  const [isOpen, setOpen] = useState(true)
  /** Enter was pressed, and the hit may be still to come. */
  const [isEntered, setEntered] = useState(false)
  const { hits, pending, error } = useSearch(query, { limit: 8 })
  const shown = isOpen ? hits : []
  const hrefOf = ({ url = '/', anchor }: SearchHit): string =>
    toHref(url) + (anchor ? `#${encodeURIComponent(anchor)}` : '')
  const target = isEntered && !pending && hits[chosen] && hrefOf(hits[chosen])

  function type(text: string): void {
    setQuery(text)
    choose(0)
    setOpen(true)
    setEntered(false)
  }

  useEffect(() => {
    // It may have been typed in before the script came.
    type(input.current!.value)
    // After Back, the browser has put the text there.
    setOpen(document.activeElement === input.current)
    const closeOutside = ({ target }: Event): void =>
      setOpen(input.current!.parentElement!.contains(target as Node))
    const events = ['pointerdown', 'focusin']
    for (const name of events) addEventListener(name, closeOutside)
    return () => events.forEach((name) => removeEventListener(name, closeOutside))
  }, [])

  useEffect(() => {
    if (!target) return
    setOpen(false)
    setEntered(false)
    location.assign(target)
  }, [target])

  useEffect(() => {
    document.getElementById(`hit-${chosen}`)?.scrollIntoView({ block: 'nearest' })
  }, [chosen])

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (event.nativeEvent.isComposing) return
    if (step) setOpen(true)
    if (step && hits.length > 0) choose((chosen + step + hits.length) % hits.length)
    else if (event.key === 'Enter') setEntered(true)
    else if (event.key === 'Escape') type((input.current!.value = ''))
    else return
    event.preventDefault()
  }

  const isEmpty = isOpen && query.trim() !== '' && !pending && hits.length === 0
  return (
    <search className="search">
      <input
        ref={input}
        type="search"
        role="combobox"
        placeholder="Search"
        aria-label="Search"
        aria-controls="hits"
        aria-expanded={shown.length > 0}
        aria-activedescendant={shown[chosen] && `hit-${chosen}`}
        onInput={(event) => type(event.currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <div
        id="hits"
        role="listbox"
        aria-label="Results"
        hidden={shown.length === 0}
        onClick={() => setOpen(false)}
      >
        {shown.map((hit, i) => (
          <a
            key={hit.path}
            id={`hit-${i}`}
            role="option"
            aria-selected={i === chosen}
            tabIndex={-1}
            href={hrefOf(hit)}
            dir="auto"
          >
            <strong>{hit.title}</strong>
            <span>{marked(hit)}</span>
          </a>
        ))}
      </div>
      <p role="status">
        {isEmpty &&
          (error ? 'The search failed. The site may have changed: reload the page.' : 'Nothing found.')}
      </p>
    </search>
  )
}
