import { findInside } from '../ingest/disk/findInside.js'
import type { Host } from '../ingest/host.js'
import { Ingestion } from '../ingest/ingestion.js'
import { toSettings, type Options, type Settings } from '../ingest/options.js'
import { isFile, selectContext, selectNode } from '../selectors/select.js'
import type { Feed, Sink } from '../store/feed.js'
import { openStore } from '../store/openStore.js'
import type { Glob } from '../store/pattern.js'
import { derivedOptions } from '../store/shape.js'
import type { State, Store } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { toError } from '../store/values.js'

export type CreateHost = (dir: string | URL, settings: Settings) => Host

/** Joins ingestion, a store and the selectors that `render` needs. The store is returned before the scan starts. */
export function openFolder(
  createHost: CreateHost,
  dir: string | URL,
  options: Options | undefined,
  isLive: boolean,
): Store {
  if (!(dir instanceof URL) && (typeof dir !== 'string' || dir === '')) {
    throw new TypeError('The root must be the path of a folder, or its file: URL.')
  }
  const settings = toSettings(options)
  const host = createHost(dir, settings)

  // Globs are compiled only once there are files, and there are none until the library has loaded.
  let loaded: Glob | undefined
  const glob: Glob = (text) => loaded!(text)
  async function loadGlob(): Promise<Glob> {
    const { include, ignored, schemas, relations, collections, encoding } = settings
    if (include ?? ignored ?? schemas ?? relations ?? collections ?? encoding) loaded = await host.loadGlob()
    return glob
  }

  function createFeed(sink: Sink): Feed {
    const ingestion = new Ingestion(sink, host, settings, isLive, loadGlob)
    const canRender = ({ path, type }: FileRecord): boolean =>
      type !== 'unknown' && Boolean(ingestion.scope?.claim(path)?.render)

    async function render(relative: string, given?: State): Promise<string> {
      if (sink.state.status === 'scanning') await store.ready
      const state = given ?? sink.state
      const file = selectNode(state, relative)
      try {
        if (!isFile(file)) throw new Error('There is no such file in the store.')
        if (!canRender(file)) throw new Error(file.error?.message ?? `No plugin renders this ${file.type}.`)
        return await ingestion.scope!.claim(file.path)!.render!(file, selectContext(state))
      } catch (cause) {
        throw new Error(`Cannot render ${relative}: ${toError(cause).message}`, { cause })
      }
    }
    return {
      refresh: () => ingestion.refresh(),
      close: () => ingestion.close(),
      canRender,
      render,
      findFile: (relative) => findInside(host, relative),
    }
  }

  const shape = { root: host.root, arrays: settings.arrays, glob, ...derivedOptions(settings) }
  const store = openStore(shape, createFeed, settings.signal)
  return store
}

export async function whenReady(store: Store): Promise<Store> {
  await store.ready
  return store
}
