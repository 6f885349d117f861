import type { Feed } from '../api/feed.js'
import { openStore } from '../api/openStore.js'
import type { Store } from '../api/store.js'
import { ObjectUrls } from '../browser/objectUrls.js'
import { runTransaction } from '../editing/runTransaction.js'
import type { RecoverFolder } from '../ingest/compare/leftovers.js'
import { isOutside } from '../ingest/compare/outside.js'
import { findInside } from '../ingest/disk/findInside.js'
import { Ingestion } from '../ingest/ingestion.js'
import type { WithRelations } from '../ingest/links/routes.js'
import type { Options } from '../ingest/options.js'
import { toSettings } from '../ingest/settings.js'
import { isSearched } from '../links/pageRules.js'
import type { Hosting } from '../links/resolve.js'
import { noSearch } from '../search/types.js'
import { withRelations } from '../selectors/relations.js'
import { selectFiles } from '../selectors/select.js'
import { Core } from '../store/core.js'
import { checkDerived, type Shape } from '../store/shape.js'
import { lazy } from '../util/eventually.js'
import { toMatcher, type Glob } from '../util/pattern.js'
import { FolderRenderer } from './renderer.js'
import type { CreateHost, SiteFolder } from './types.js'
import { writeContextOf } from './writeContext.js'

/** `route` may read a page's relations, but must run before the commit. So they are computed in a second store. */
function relationsAhead(shape: Shape): WithRelations {
  const ahead = new Core({ ...shape, collections: undefined })
  return (changes) => (ahead.deliver({ changes }), selectFiles(ahead.state, 'page'))
}

/** Joins ingestion, a store and the selectors that `render` needs. The store is returned before the scan starts. */
export function openFolder(
  createHost: CreateHost,
  dir: string | URL,
  options: Options | undefined,
  isLive: boolean,
  hosting?: Hosting,
): Store {
  if (!(dir instanceof URL) && (typeof dir !== 'string' || dir === '')) {
    throw new TypeError('The root must be the path of a folder, or its file: URL.')
  }
  const settings = toSettings(options)
  checkDerived(settings)
  const host = createHost(dir, settings)

  // Globs are compiled only once there are files, and there are none until the library has loaded.
  let loaded: Glob | undefined
  const glob: Glob = (text) => loaded!(text)
  async function loadGlob(): Promise<Glob> {
    const { include, ignored, schemas, relations, collections, encoding, unique } = settings
    if (include ?? ignored ?? schemas ?? relations ?? collections ?? encoding ?? unique)
      loaded = await host.loadGlob()
    return glob
  }

  function createFeed(sink: Core): Feed {
    const readsRelations = typeof settings.route === 'function' && settings.relations
    const site = { hosting, withRelations: readsRelations ? relationsAhead(shape) : undefined }
    const recoverFolder: RecoverFolder = async (folder) =>
      (await import('../write/recover.js')).recoverFolder(host, folder)
    const ingestion = new Ingestion(sink, host, settings, isLive, { loadGlob, site, recoverFolder })
    const renderer = new FolderRenderer(sink, ingestion, settings, () => store.ready)
    const writer = lazy(async () => {
      const { Writer } = await import('../write/index.js')
      return new Writer(writeContextOf({ ingestion, disk: host, settings, sink, glob, hosting }))
    })
    const searcher = lazy(async () => {
      const [{ FolderSearch }] = await Promise.all([import('../search/folderSearch.js'), store.ready])
      const { include, source } = typeof settings.search === 'object' ? settings.search : {}
      return new FolderSearch(sink, {
        ...folder,
        admits: (page) => !settings.route || isSearched(page, settings.conventions),
        readText: source ? async (path) => (await store.read(path)).text : undefined,
        warn: (warnings) => ingestion.setSearchWarnings(warnings),
        include: include ? toMatcher(include, await host.loadGlob()) : undefined,
      })
    })
    const folder: SiteFolder = {
      search: settings.search
        ? (outside) => async (query, given) => (await searcher()).search(query, given, outside)
        : undefined,
      searchDocuments: async () => (await searcher()).documents(),
      filters: Boolean(settings.filter),
      hasOutside: () => Boolean(ingestion.stages?.pending.hasOutside),
      // A folder that swaps names with another gets a new record from the store itself.
      isOutside: (record) =>
        isOutside(record) || Boolean(ingestion.stages.diskIndex.folder(record.path.relative)?.isOutside),
      get links() {
        return ingestion.stages.links
      },
      renderIn: renderer.renderIn,
      renderUnlinked: renderer.renderUnlinked,
      pluginFor: (path) => ingestion.stages.scope.pluginFor(path),
      isFilteredOut: (relative) => ingestion.stages.diskIndex.isFilteredOut(relative),
      isUnclaimed: (relative) => ingestion.isUnclaimed(relative),
      callForMirror: async (call, permission) => (await writer()).call(call, permission),
      findFile: async (relative) => ingestion.stages.sources?.bytesOf(relative) ?? findInside(host, relative),
    }
    return {
      refresh: () => ingestion.refresh(),
      close: () => ingestion.close(),
      call: async (call) => (await writer()).call(call),
      runTransaction,
      renderer: host.contentsOf
        ? { ...renderer, urlOf: new ObjectUrls(sink, host.contentsOf).urlOf }
        : renderer,
      search: folder.search?.(false) ?? noSearch,
      folder,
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
