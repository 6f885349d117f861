import type { Store } from '../api/store.js'
import type { Options } from '../ingest/options.js'
import { valueAt } from '../util/values.js'
import { whenReady } from './openFolder.js'

/**
 * A ready, writable store of files in memory, for tests and examples.
 * @example const store = await fromFiles({ '/a.yml': 'n: 1' })
 */
export async function fromFiles(
  files: Readonly<Record<string, string | Uint8Array>>,
  options: Omit<Options, 'fs' | 'git' | 'cache' | 'workers' | 'chokidar'> = {},
): Promise<Store> {
  const useless = ['fs', 'git', 'cache', 'workers', 'chokidar'].find((name) => valueAt(options, [name]))
  if (useless) throw new TypeError(`fromFiles has no disk, so it does not take the option "${useless}".`)
  const [{ memoryFs }, { watch }] = await Promise.all([import('./memoryFs.js'), import('./inBrowser.js')])
  return whenReady(watch('/', { ...options, fs: memoryFs(files) }))
}
