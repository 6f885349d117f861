import path from 'node:path'
import fs from 'node:fs'
import type Metalsmith from 'metalsmith'
import type { Store } from '../../api/store.js'
import { problemLines } from '../../config/formatProblem.js'
import { load, watch } from '../../folder/inNode.js'
import type { Options } from '../../ingest/options.js'
import { selectContext } from '../../selectors/select.js'
import type { Context } from '../../selectors/types.js'
import { warn } from '../../store/events.js'

export type { MetalsmithFiles } from './readAsMetalsmith.js'
export { toMetalsmithFiles } from './toMetalsmithFiles.js'

/** Options of the Metalsmith plugin. */
export interface MetalsmithOptions extends Options {
  /** The folder to read, from Metalsmith's directory. */
  root: string
  /** The context's name in the metadata. By default `'context'`. */
  key?: string
}

const REBUILD_RETRY_MS = 120
const REBUILD_TRIES = 5

/** Finds one existing file for a watched file, folder or glob. */
function firstFileIn(metalsmith: Metalsmith, watched: string): string | undefined {
  const base = metalsmith.path(watched.replace(/[^/\\]*[*?{[].*/, ''))
  const stats = fs.statSync(base, { throwIfNoEntry: false })
  if (!stats?.isDirectory()) return stats && base
  const files = fs
    .readdirSync(base, { recursive: true, encoding: 'utf8' })
    .map((name) => path.join(base, name))
    .filter((file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile())
  const ignored = new Set(
    metalsmith.match(
      metalsmith.ignore().filter((one) => typeof one === 'string'),
      files,
    ),
  )
  return (/[*?{[]/.test(watched) ? metalsmith.match(metalsmith.path(watched), files) : files).find(
    (file) => !ignored.has(file),
  )
}

/**
 * Metalsmith has no API for a rebuild, and chooses what to watch before any plugin runs. But its watcher fires when a
 * watched file is touched, even with the modification time that it already has.
 */
async function touchWatched(metalsmith: Metalsmith): Promise<void> {
  const { paths } = metalsmith.watch() as { paths: string | string[] }
  const file = [paths]
    .flat()
    .map((watched) => firstFileIn(metalsmith, watched))
    .find(Boolean)
  if (!file)
    throw new Error(
      'Metalsmith watches no file, so it cannot rebuild. Add the folder to metalsmith.watch([…]).',
    )
  const seconds = fs.statSync(file).mtimeMs / 1000
  fs.utimesSync(file, seconds, seconds)
}

/** A Metalsmith plugin that puts a folder's context into the metadata, and in watch mode rebuilds when it changes. */
export function contexter({ root, key = 'context', ...options }: MetalsmithOptions): Metalsmith.Plugin {
  if (typeof root !== 'string')
    throw new TypeError("The Metalsmith plugin needs a folder: contexter({ root: 'data' }).")
  let live: Store | undefined
  let built: Context | undefined
  let timer: NodeJS.Timeout | undefined

  /**
   * Metalsmith's watcher drops an event that closely follows another, so this retries until a build has the new
   * context.
   */
  function rebuildSoon(metalsmith: Metalsmith, store: Store, tries: number): void {
    clearTimeout(timer)
    if (tries === 0 || store.getState().status !== 'ready') return
    timer = setTimeout(
      () => {
        if (!metalsmith.watch()) {
          live = undefined
          void store.close()
        } else if (selectContext(store.getState()) !== built) {
          touchWatched(metalsmith).then(() => rebuildSoon(metalsmith, store, tries - 1), warn)
        }
      },
      tries === REBUILD_TRIES ? 0 : REBUILD_RETRY_MS,
    ).unref()
  }

  async function open(metalsmith: Metalsmith): Promise<Store> {
    if (!metalsmith.watch()) return load(metalsmith.path(root), options)
    if (live?.getState().status === 'ready') return live.refresh().then(() => live!)
    // Metalsmith's own watcher decides how long the process lives.
    const store = (live = watch(metalsmith.path(root), {
      ...options,
      chokidar: { ...options.chokidar, persistent: false },
    }))
    await store.ready
    store.subscribe(() => rebuildSoon(metalsmith, store, REBUILD_TRIES))
    return store
  }

  return async function contexterStore(_files, metalsmith) {
    const state = (await open(metalsmith)).getState()
    built = selectContext(state)
    Object.assign(metalsmith.metadata(), { [key]: built })
    for (const line of problemLines(root, state)) warn(line)
  }
}

export default contexter
