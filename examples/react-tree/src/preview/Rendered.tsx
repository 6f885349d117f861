import { selectPage, type FileRecord } from 'contexter-store/browser'
import { useFiles, useStatus, useStore } from 'contexter-store/react'
import Slugger from 'github-slugger'
import { useEffect, useState, type ReactElement, type SyntheticEvent } from 'react'
import { tell } from '../edit/changes'
import { go, selectPlace } from '../place'
import pageStyle from '../styles/page.css?inline'

/** A link may name a page as its site will. */
const ENDINGS = ['.html', '.md', '.mdx', '/index.md', '/README.md', '']

function anchorOf(address: string): string | undefined {
  const anchor = /#(.+)/.exec(address)?.[1]
  try {
    return anchor && decodeURIComponent(anchor)
  } catch {
    return anchor
  }
}

/** A page or a stylesheet as the server renders it. The file is busy meanwhile. */
export function Rendered({ record: { path, type, stats } }: { record: FileRecord }): ReactElement | null {
  const store = useStore()
  const isLive = useStatus() === 'ready'
  const [result, setResult] = useState<{ output?: string; error?: string }>({})
  // A stylesheet also changes with its partials.
  const stylesheets = useFiles('stylesheet')
  const partials = type === 'stylesheet' && stylesheets.map((file) => file.stats!.mtimeMs).join()

  useEffect(() => {
    if (!isLive) return
    let isCurrent = true
    store.setUi(path.relative, { busy: true })
    store
      .render(path.relative)
      .then(
        (output) => isCurrent && setResult({ output }),
        (error: Error) => isCurrent && setResult({ error: error.message }),
      )
      .finally(() => store.setUi(path.relative, { busy: false }))
    return () => void (isCurrent = false)
  }, [store, path.relative, stats, partials, isLive])

  /** The page's own addresses mean files in the folder. */
  function onLoad({ currentTarget }: SyntheticEvent<HTMLIFrameElement>): void {
    const page = currentTarget.contentDocument
    function inFolder(address: string | null): string | undefined {
      try {
        const url = new URL(
          address ?? '',
          `http://folder${path.relative.split('/').map(encodeURIComponent).join('/')}`,
        )
        return url.host === 'folder' ? decodeURIComponent(url.pathname) : undefined
      } catch {
        return undefined
      }
    }
    for (const image of page?.querySelectorAll('img[src^="/"]') ?? []) {
      const file = inFolder(image.getAttribute('src'))
      const url = file && store.urlOf(file)
      if (url) image.setAttribute('src', url)
    }
    // Without `toc`, headings are rendered without anchors.
    const slugger = new Slugger()
    for (const heading of page?.querySelectorAll('h1, h2, h3, h4, h5, h6') ?? [])
      heading.id ||= slugger.slug(heading.textContent.trim())
    const scrollTo = (anchor: string | undefined): void =>
      void (anchor && page?.getElementById(anchor)?.scrollIntoView())
    scrollTo(selectPlace(store.getState()).anchor)
    page?.addEventListener('click', (event) => {
      const address = (event.target as Element).closest('a')?.getAttribute('href')
      if (!address) return
      event.preventDefault()
      const file = inFolder(address)?.replace(/(?<=.)\/$|\.html$/, '')
      const linked =
        (address.startsWith('/') && selectPage(store.getState(), address)?.path.relative) ||
        (file && ENDINGS.map((ending) => file + ending).find((one) => store.getState().files.has(one)))
      if (address.startsWith('#') || linked === path.relative) scrollTo(anchorOf(address))
      else if (linked) go(store, { selected: linked, anchor: anchorOf(address) })
      else if (/^https?:/.test(address)) open(address, '_blank', 'noopener,noreferrer')
      else if (file) tell(store, `This link leads to no file: ${address}`, true)
    })
  }

  if (result.error) return <pre className="card code refusal">{result.error}</pre>
  if (result.output === undefined) return null
  if (type !== 'page') return <pre className="card code">{result.output}</pre>
  const html = `<!doctype html><base href="${store.urlOf(path.relative)}"><style>${pageStyle}</style>${result.output}`
  // Without allow-scripts, nothing in the page can run.
  return (
    <iframe
      className="card"
      title={`${path.base}, rendered`}
      sandbox="allow-same-origin"
      srcDoc={html}
      onLoad={onLoad}
    />
  )
}
