import type { Feed, LocalFolder } from '../api/feed.js'
import { openStore } from '../api/openStore.js'
import type { Store } from '../api/store.js'
import { runTransaction } from '../editing/runTransaction.js'
import { rendersAlone } from '../formats/page/index.js'
import type { Plugin } from '../formats/plugin.js'
import type { RecoverFolder } from '../ingest/compare/leftovers.js'
import { findInside } from '../ingest/disk/findInside.js'
import type { Host } from '../ingest/host.js'
import { Ingestion } from '../ingest/ingestion.js'
import type { Links } from '../ingest/links/index.js'
import type { WithRelations } from '../ingest/links/routes.js'
import type { Options } from '../ingest/options.js'
import { hasWikiLinks, toSettings, type Settings } from '../ingest/settings.js'
import type { Hosting } from '../links/resolve.js'
import type { SearchDocument } from '../search/document.js'
import { withRelations } from '../selectors/relations.js'
import { isFile, selectContext, selectFiles, selectNode } from '../selectors/select.js'
import { Core } from '../store/core.js'
import { checkDerived, type Shape } from '../store/shape.js'
import type { Sink } from '../store/sink.js'
import { recordIn, type State } from '../store/state.js'
import type { FileRecord, Slot } from '../store/types.js'
import { andThen, attempt, lazy, type Eventually } from '../util/eventually.js'
import type { FilePath } from '../util/paths.js'
import { toMatcher, type Glob } from '../util/pattern.js'
import { cannotRender, valueAt } from '../util/values.js'
import type { Writer } from '../write/index.js'
import { writeContextOf } from './writeContext.js'

export type CreateHost = (dir: string | URL, settings: Settings) => Host

/** What a site needs of its store's folder, beyond what a server does. */
export interface SiteFolder extends LocalFolder {
  readonly links: Links | undefined
  pluginFor(path: FilePath): Plugin | undefined
  /** Renders with the links as they are written. */
  renderUnlinked(state: State, relative: string, slot?: string): Eventually<string>
  /** Whether a file has no record only because no plugin reads it, and not because it was excluded. */
  isUnclaimed(relative: string): boolean
  searchDocuments(): Promise<SearchDocument[]>
}

const linkRewriter = lazy(() => import('../ingest/links/rewrite.js'))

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
    const { include, ignored, schemas, relations, collections, encoding } = settings
    if (include ?? ignored ?? schemas ?? relations ?? collections ?? encoding) loaded = await host.loadGlob()
    return glob
  }

  function createFeed(sink: Sink): Feed {
    const readsRelations = typeof settings.route === 'function' && settings.relations
    const site = { hosting, withRelations: readsRelations ? relationsAhead(shape) : undefined }
    const recoverFolder: RecoverFolder = async (folder) =>
      (await import('../write/recover.js')).recoverFolder(host, folder)
    const ingestion = new Ingestion(sink, host, settings, isLive, { loadGlob, site, recoverFolder })
    const canRender = ({ path, type }: FileRecord): boolean =>
      type !== 'unknown' && Boolean(ingestion.stages?.scope.claim(path)?.render)

    function renderUnlinked(state: State, relative: string, slot: string | undefined): Eventually<string> {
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
    function renderLinked(state: State, relative: string, slot: string | undefined): Eventually<string> {
      const [page, { links }] = [recordIn(state, relative), ingestion.stages]
      const html = renderUnlinked(state, relative, slot)
      if (!(settings.route || hasWikiLinks(settings)) || page?.type !== 'page') return html
      return andThen(html, (own) =>
        andThen(linkRewriter(), ({ withPageUrls }) => withPageUrls(links!, own, page)),
      )
    }
    const whenScanned =
      (render: typeof renderLinked) =>
      (state: State | undefined, relative: string, slot?: string): Eventually<string> =>
        andThen(sink.state.status === 'scanning' ? store.ready : undefined, () =>
          attempt(
            () => render(state ?? sink.state, relative, slot),
            (cause) => {
              throw cannotRender(relative, cause)
            },
          ),
        )
    let writer: Promise<Writer> | undefined
    const loadWriter = (): Promise<Writer> =>
      (writer ??= import('../write/index.js').then(
        ({ Writer }) => new Writer(writeContextOf({ ingestion, disk: host, settings, sink, glob, hosting })),
      ))
    const searcher = lazy(async () => {
      const [{ FolderSearch }] = await Promise.all([import('../search/folderSearch.js'), store.ready])
      const include = typeof settings.search === 'object' ? settings.search.include : undefined
      return new FolderSearch(sink, {
        ...folder,
        include: include ? toMatcher(include, await host.loadGlob()) : undefined,
      })
    })
    const folder: SiteFolder = {
      search: settings.search
        ? (outside) => async (query, given) => (await searcher()).search(query, given, outside)
        : undefined,
      searchDocuments: async () => (await searcher()).documents(),
      filters: Boolean(settings.filter),
      get links() {
        return ingestion.stages.links
      },
      renderIn: whenScanned(renderLinked),
      renderUnlinked: whenScanned(renderUnlinked),
      pluginFor: (path) => ingestion.stages.scope.pluginFor(path),
      isUnclaimed: (relative) => ingestion.isUnclaimed(relative),
      callForMirror: async (call, checkPermission) => (await loadWriter()).call(call, checkPermission),
      findFile: async (relative) => ingestion.stages.remote?.findFile(relative) ?? findInside(host, relative),
    }
    return {
      refresh: () => ingestion.refresh(),
      close: () => ingestion.close(),
      call: async (call) => (await loadWriter()).call(call),
      runTransaction,
      renderer: {
        canRender,
        pagesRenderAlone: settings.plugins.every((one) => one.filetype !== 'page' || rendersAlone(one)),
        render: (relative, slot) => whenScanned(renderLinked)(undefined, relative, slot),
      },
      search: folder.search?.(false),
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
