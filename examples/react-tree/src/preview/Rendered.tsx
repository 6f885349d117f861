import type { FileRecord } from 'contexter-store/browser'
import { useFiles, useStatus, useStore } from 'contexter-store/react'
import { useEffect, useState, type ReactElement } from 'react'
import { keepAsking } from '../keepAsking'
import { PageFrame } from './PageFrame'

/** A page or a stylesheet as the server renders it. The file is busy meanwhile. */
export function Rendered({
  record: { path, type, stats, targets },
}: {
  record: FileRecord
}): ReactElement | null {
  const store = useStore()
  const isLive = useStatus() === 'ready'
  const [result, setResult] = useState<{ output?: string; error?: string }>({})
  // A stylesheet also changes with its partials.
  const stylesheets = useFiles('stylesheet')
  const partials = type === 'stylesheet' && stylesheets.map((file) => file.stats!.mtimeMs).join()

  useEffect(() => {
    if (!isLive) return
    function render(): Promise<string> {
      store.setUi(path.relative, { busy: true })
      return store.render(path.relative).finally(() => store.setUi(path.relative, { busy: false }))
    }
    return keepAsking(
      render,
      (output) => setResult({ output }),
      ({ message }) => setResult({ error: message }),
    )
  }, [store, path.relative, stats, targets, partials, isLive])

  if (result.error) return <pre className="card code refusal">{result.error}</pre>
  if (result.output === undefined) return null
  if (type !== 'page') return <pre className="card code">{result.output}</pre>
  return <PageFrame path={path.relative} html={result.output} />
}
