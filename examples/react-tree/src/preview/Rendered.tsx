import type { FileRecord } from 'contexter-store/browser'
import { useContext, useStatus, useStore } from 'contexter-store/react'
import { useEffect, useState, type ReactElement, type SyntheticEvent } from 'react'
import { fileUrl } from '../format'
import { reveal } from '../selection'
import pageStyle from '../styles/page.css?inline'

/** A page or a stylesheet as the server renders it. The file is busy meanwhile. */
export function Rendered({ record: { path, type } }: { record: FileRecord }): ReactElement | null {
  const store = useStore()
  const isLive = useStatus() === 'ready'
  const [result, setResult] = useState<{ output?: string; error?: string }>({})
  // A stylesheet also changes with its partials.
  const { stylesheets = [] } = useContext()
  const partials = type === 'stylesheet' && stylesheets.map((file: FileRecord) => file.stats!.mtimeMs).join()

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
  }, [store, path, partials, isLive])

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
      if (file) image.setAttribute('src', fileUrl(file))
    }
    page?.addEventListener('click', (event) => {
      const address = (event.target as Element).closest('a')?.getAttribute('href')
      if (!address) return
      event.preventDefault()
      const file = inFolder(address)
      if (address.startsWith('#')) page.getElementById(address.slice(1))?.scrollIntoView()
      else if (file && store.getState().files.has(file)) reveal(store, file)
      else if (/^https?:/.test(address)) open(address, '_blank', 'noopener,noreferrer')
    })
  }

  if (result.error) return <pre className="card error code">{result.error}</pre>
  if (result.output === undefined) return null
  if (type !== 'page') return <pre className="card code">{result.output}</pre>
  const html = `<!doctype html><base href="${fileUrl(path.relative)}"><style>${pageStyle}</style>${result.output}`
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
