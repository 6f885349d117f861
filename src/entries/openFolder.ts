import { findInside } from '../ingest/disk/findInside.js'
import type { Host } from '../ingest/host.js'
import { Ingestion } from '../ingest/ingestion.js'
import { toSettings, type Options, type Settings } from '../ingest/options.js'
import { withRelations } from '../selectors/relations.js'
import { isFile, selectContext, selectNode } from '../selectors/select.js'
import { andThen, attempt, type Eventually } from '../store/eventually.js'
import type { Feed, Sink } from '../store/feed.js'
import { openStore } from '../store/openStore.js'
import type { Glob } from '../store/pattern.js'
import type { State, Store } from '../store/state.js'
import type { FileRecord, Slot } from '../store/types.js'
import { toError, valueAt } from '../store/values.js'
import { writeContextOf } from './writeContext.js'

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
      type !== 'unknown' && Boolean(ingestion.stages?.scope.claim(path)?.render)

    function renderIn(state: State, relative: string, slot: string | undefined): Eventually<string> {
      const file = selectNode(state, relative)
      if (!isFile(file)) throw new Error('There is no such file in the store.')
      if (!canRender(file)) throw new Error(file.error?.message ?? `No plugin renders this ${file.type}.`)
      const part = slot === undefined ? undefined : (valueAt(file.slots, [slot]) as Slot | undefined)
      if (slot !== undefined && !part) throw new Error(`It has no slot "${slot}".`)
      return ingestion.stages.scope.claim(file.path)!.render!(
        part ? { ...file, content: part.content } : file,
        selectContext(state),
        slot,
      )
    }
    const render: Feed['render'] = (relative, slot, state) =>
      andThen(sink.state.status === 'scanning' ? store.ready : undefined, () =>
        attempt(
          () => renderIn(state ?? sink.state, relative, slot),
          (cause) => {
            throw new Error(`Cannot render ${relative}: ${toError(cause).message}`, { cause })
          },
        ),
      )
    let writer: Promise<Required<Pick<Feed, 'call' | 'checkAllowed'>>> | undefined
    const loadWriter = (): NonNullable<typeof writer> =>
      (writer ??= import('../write/index.js').then(({ writerFor }) =>
        writerFor(writeContextOf(ingestion, host, settings, sink)),
      ))
    return {
      refresh: () => ingestion.refresh(),
      close: () => ingestion.close(),
      canRender,
      call: async (call) => (await loadWriter()).call(call),
      checkAllowed: async (call) => (await loadWriter()).checkAllowed(call),
      render,
      filters: Boolean(settings.filter),
      isUnclaimed: (relative) => ingestion.isUnclaimed(relative),
      findFile: async (relative) => ingestion.stages.remote?.findFile(relative) ?? findInside(host, relative),
    }
  }

  const shape = { root: host.root, arrays: settings.arrays, ...withRelations(settings), glob }
  const store = openStore(shape, createFeed, settings.signal)
  return store
}

export async function whenReady(store: Store): Promise<Store> {
  await store.ready
  return store
}
