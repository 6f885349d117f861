import type { Store } from '../api/store.js'

const QUIET_MS = 250
const BAR_WIDTH = 24

/** Draws a bar on a terminal's stderr while a scan takes long. */
export function showProgress(store: Store, terminal: NodeJS.WriteStream = process.stderr): void {
  if (!terminal.isTTY) return
  const startedAt = performance.now()
  let isShown = false
  const unsubscribe = store.subscribe(({ status, progress: { done, total } }) => {
    if (status !== 'scanning') {
      if (isShown) terminal.write('\r\x1b[K')
      return unsubscribe()
    }
    if (total === 0 || performance.now() - startedAt < QUIET_MS) return
    const filled = Math.round((done / total) * BAR_WIDTH)
    terminal.write(`\r${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${done}/${total} files\x1b[K`)
    isShown = true
  })
}
