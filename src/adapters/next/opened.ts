import { cache } from 'react'
import type { Renderer } from '../../api/feed.js'
import { openStore } from '../../api/openStore.js'
import type { Store } from '../../api/store.js'
import { loadBundledSearch } from '../../search/loadStatic.js'
import type { Search } from '../../search/types.js'
import { withRelations } from '../../selectors/relations.js'
import { publishedChecker } from '../../site/versionedUrl.js'
import { Mirror, mirrorShape } from '../../transport/client/mirror.js'
import { Renders, staticFeed } from '../../transport/client/renders.js'
import { searchUrl, type WireRecord } from '../../transport/wire.js'
import { lazy } from '../../util/eventually.js'
import { encodePath } from '../../util/paths.js'
import { withComputed } from './computed.js'
import { globals, SHARED, type Live, type ServerData, type ServerModule, type Shared } from './generated.js'

interface Opened extends Shared {
  readonly site: ServerModule
  readonly store: Store
  readonly urls: ServerData['urls']
}

/** In development Next loads this module anew after each save. The records outlast it, so only changes are fetched. */
const KEPT = Symbol.for('contexter-store.next.records')
const kept = globalThis as { [KEPT]?: { url: string; data: ServerData } }

/**
 * Fetches the records that have changed. Requests never share this fetch: with Cache Components, Next reports one
 * that waits for another's fetch as reading uncached data.
 */
const catchUp = cache(async ({ url, version, request }: Live): Promise<ServerData> => {
  const known = (): ServerData | undefined => (kept[KEPT]?.url === url ? kept[KEPT].data : undefined)
  if ((known()?.at ?? 0) >= version) return known()!
  const changes: ServerData = JSON.parse(await request(`@records?since=${known()?.at ?? 0}&to=${version}`))
  if ((known()?.at ?? 0) >= changes.at!) return known()!
  const records = new Map(
    [...(known()?.records ?? []), ...changes.records].map((record) => [record.path, record]),
  )
  for (const path of changes.removed ?? []) records.delete(path)
  return (kept[KEPT] = { url, data: { ...changes, removed: [], records: [...records.values()] } }).data
})

function open(site: ServerModule, data: ServerData): Opened {
  const { live } = site
  const records = new Map(data.records.map(({ related: _related, ...record }) => [record.path, record]))
  const relations = Object.fromEntries(
    data.records.flatMap(({ path, related }) => (related ? [[path, related]] : [])),
  )
  const derived = withComputed(
    site.derived,
    { relations, collections: data.collections },
    (path) => records.get(path)!.type,
  )

  async function loadRecord(path: string): Promise<WireRecord> {
    const record = records.get(path)!
    if (!record.rendered) return record
    const json = live
      ? await live.request(`@html${encodePath(path)}?at=${live.version}`)
      : (await site.html![path]!()).default
    return { ...record, rendered: JSON.parse(json) }
  }
  const checkPublished =
    live &&
    publishedChecker((route) => fetch(`${live.url}/${route}`, { next: { internal: true } } as RequestInit))
  const renderer: Renderer = {
    canRender: ({ path }) => Boolean(records.get(path.relative)?.rendered),
    render: async (path, slot) =>
      new Renders({
        ...data,
        hasRenders: true,
        records: records.has(path) ? [await loadRecord(path)] : [],
      }).render(path, slot),
    urlOf: (path) => data.urls[path]?.[0] ?? void checkPublished?.(path),
    resized: (path) => data.urls[path]?.[1],
  }
  const bundled = lazy(async () => loadBundledSearch((await site.search!()).default))
  const search: Search | undefined = live
    ? async (...args) => JSON.parse(await live.request(`${searchUrl(...args)}&at=${live.version}`))
    : site.search && (async (...args) => (await bundled())(...args))
  const store = openStore(mirrorShape(withRelations(derived)), (sink) => {
    new Mirror(sink).apply({ ...data, records: [...records.values()] })
    return staticFeed(renderer, search)
  })
  return { site, store, urls: data.urls, loadRecord, live }
}

/** Next shows these in its overlay. Once per request is enough. */
const showErrors = cache((lines: readonly string[] = []) =>
  lines.forEach((line) => console.error('%s', line)),
)

const copies = new WeakMap<ServerModule, Opened>()

/** The server's copy of the site. In development, each edit brings a new module. */
export async function opened(): Promise<Opened> {
  // Next only detects changes in a page's own chunk.
  const { site } = await import(/* webpackMode: 'eager' */ 'contexter-store-generated-server')
  showErrors(site.errors)
  const latest = site.live && (await catchUp(site.live))
  if (!copies.has(site)) copies.set(site, open(site, latest ?? JSON.parse(site.json!)))
  return (globals[SHARED] = copies.get(site)!)
}
