import { useFiles, useSelector, useStore } from 'contexter-store/react'
import { useEffect, useLayoutEffect, useMemo, useState, type ReactElement } from 'react'
import { tell } from '../edit/changes'
import { counted } from '../format'
import { go, placeIn, selectPlace, selectVisit } from '../place'
import { keepScroll, keptScroll } from '../scroll'
import pageStyle from '../styles/page.css?inline'
import { useFinder } from './found'
import { targetIn, toPageBody } from './pageDocument'

const shell = (loadsRemote: boolean): string =>
  `<!doctype html><meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src ${location.origin} data: blob: ${loadsRemote ? 'https:' : ''}"><meta name="referrer" content="no-referrer"><style>${pageStyle}</style>`

/** A page's HTML in a frame that runs no script. Only its body is replaced, so a save keeps the reader's place. */
export function PageFrame({ path, html }: { path: string; html: string }): ReactElement {
  const store = useStore()
  const [page, setPage] = useState<Document | null>(null)
  const [loadsRemote, setLoadsRemote] = useState(false)
  const [images, pages, finder, visit] = [
    useFiles('image'),
    useFiles('page').length,
    useFinder(),
    useSelector(selectVisit),
  ]
  const { body, remoteImages } = useMemo(
    () => toPageBody(html, store, path, finder),
    [html, store, path, finder, images, pages],
  )

  useLayoutEffect(() => {
    if (!page?.body || page.body.innerHTML === body.innerHTML) return
    const top = page.documentElement.scrollTop
    // Until its images have loaded, the new body is shorter.
    page.body.style.minHeight = top > 0 ? `${top + page.documentElement.clientHeight}px` : ''
    page.body.replaceChildren(...page.importNode(body, true).childNodes)
    page.documentElement.scrollTop = top
  }, [page, body])

  useEffect(() => {
    if (!page?.defaultView) return
    const [top, target] = [keptScroll('page'), targetIn(page, selectPlace(store.getState()).anchor)]
    if (top !== undefined) page.body.style.minHeight = `${top + page.documentElement.clientHeight}px`
    if (top === undefined && target)
      target.scrollIntoView({ block: target.matches('mark') ? 'center' : 'start' })
    else page.documentElement.scrollTop = top ?? 0
    // After a link or a search, Page Down should scroll the page.
    if (document.activeElement === document.body) page.defaultView.focus()
  }, [store, page, visit])

  useEffect(() => {
    const listening = new AbortController()
    const { signal } = listening
    function onClick(event: MouseEvent): void {
      const link = (event.target as Element).closest<HTMLAnchorElement>('a[href], area[href]')
      if (!link || event.button > 1) return
      event.preventDefault()
      const isOwn = link.href.split('#')[0] === location.href.split('#')[0]
      if (link.dataset.dead) tell(store, `This link leads to no file: ${link.dataset.dead}`)
      else if (isOwn && event.button === 0 && !event.ctrlKey && !event.metaKey && !event.shiftKey)
        go(store, placeIn(link.hash))
      else if (/^(?:mailto|tel):/.test(link.href)) location.href = link.href
      else open(link.href, '_blank', 'noopener,noreferrer')
    }
    // The navigator's shortcuts listen on its own window.
    function onKeyDown(event: KeyboardEvent): void {
      if (!document.body.dispatchEvent(new KeyboardEvent('keydown', event))) event.preventDefault()
    }
    for (const type of ['click', 'auxclick'] as const) page?.addEventListener(type, onClick, { signal })
    page?.addEventListener('keydown', onKeyDown, { signal })
    page?.addEventListener('scroll', () => keepScroll('page', page.documentElement.scrollTop), { signal })
    return () => listening.abort()
  }, [store, page])

  return (
    <>
      {remoteImages > 0 && !loadsRemote && (
        <p className="actions muted">
          This page has {counted(remoteImages, 'image')} on other sites.
          <button className="button" onClick={() => setLoadsRemote(true)}>
            Load images
          </button>
        </p>
      )}
      <iframe
        key={String(loadsRemote)}
        className="card"
        title={`${path.slice(path.lastIndexOf('/') + 1)}, rendered`}
        sandbox="allow-same-origin"
        srcDoc={shell(loadsRemote)}
        onLoad={({ currentTarget }) => setPage(currentTarget.contentDocument)}
      />
    </>
  )
}
