import type { Settings } from '../ingest/settings.js'
import type { AsyncDisk, Observed } from './asyncDisk.js'
import type { CachedEntry } from './cachedFs.js'
import { SecondLooks } from './secondLooks.js'

const POLL_MS = 500

interface Cache {
  readonly disk: AsyncDisk
  readonly errors: readonly unknown[]
  entryAt(relative: string): CachedEntry | undefined
  enters(folder: string): boolean
  noteMove(from: string, to: string): void
}

/** Reports the paths that may have changed: from an observer, when the tab gets the focus, or at intervals. */
export async function followChanges(
  cache: Cache,
  { chokidar: { usePolling, interval = POLL_MS } = {} }: Settings,
  onChange: (relative: string, isNamed: boolean) => void,
  signal: AbortSignal,
): Promise<void> {
  const secondLooks = new SecondLooks((path) => onChange(path, false))
  signal.addEventListener('abort', secondLooks.stop)
  function observed(change: Observed): void {
    const { path, movedFrom } = change
    if (cache.enters(path)) secondLooks.after(change, Boolean(cache.entryAt(path)?.children))
    if (movedFrom) cache.noteMove(movedFrom, path)
    for (const one of movedFrom ? [movedFrom, path] : [path]) onChange(one, true)
  }
  const isObserved = await cache.disk.observe?.(observed, signal)
  // An observer ends when it loses its folder.
  globalThis.addEventListener?.(
    'focus',
    () => (isObserved && cache.errors.length === 0) || onChange('/', false),
    { signal },
  )
  const timer = usePolling ? setInterval(() => onChange('/', false), interval) : undefined
  signal.addEventListener('abort', () => clearInterval(timer))
}
