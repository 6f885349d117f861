import {
  createElement,
  useCallback,
  useEffect,
  useRef,
  useState,
  type ReactElement,
  type ReactNode,
} from 'react'
import { isMdxPath } from '../../formats/page/kinds.js'
import { missingRecords } from '../../lazy/missing.js'
import { AdaptComponents, ContextProvider } from '../../react/provider.js'
import { loadStaticSearch } from '../../search/loadStatic.js'
import { withRelations } from '../../selectors/relations.js'
import { publishedChecker } from '../../site/versionedUrl.js'
import { openBuilt, type Built } from '../../transport/client/built.js'
import { fetchOk } from '../../transport/client/serverRenderer.js'
import { searchUrl } from '../../transport/wire.js'
import { describePath, encodePath } from '../../util/paths.js'
import { isSameList } from '../../util/values.js'
import { evaluateMdx } from './evaluate.js'
import { globals, SHARED, type ClientModule } from './generated.js'
import { withoutBaseInLinks } from './linkComponent.js'

interface Props {
  readonly site: ClientModule
  /** As JSON: the records that are sent fully loaded. */
  readonly named: string
  /** In development, as JSON: the index, and the published files. */
  readonly json?: string
  readonly urls?: string
  readonly children?: ReactNode
}

function toBuilt({ site, named, json, urls }: Props): Built {
  const { derived, base, loaders } = site
  const server = globalThis.document ? undefined : globals[SHARED]
  const built = {
    base,
    named: JSON.parse(named),
    shape: withRelations(derived),
    findMissing: derived.relations && missingRecords(derived),
  }
  // The check lets a production bundle leave out the rest.
  if (process.env.NODE_ENV === 'production' || !json)
    return {
      ...built,
      json: site.json!,
      urls: site.urls!,
      mdx: (path) => loaders[path]?.(),
      load: server?.loadRecord,
      search: site.searchManifest ? (getFile) => loadStaticSearch(site.searchManifest!, getFile) : undefined,
    }

  const get = (route: string): Promise<Response> => fetch(base + route, { cache: 'no-store' })
  async function request(route: string): Promise<string> {
    if (server) return server.live!.request(`${route}?at=${server.live!.version}`)
    const response = await get(route)
    if (!response.ok) throw new Error(await response.text())
    return response.text()
  }
  return {
    ...built,
    json,
    urls: JSON.parse(urls!),
    onUnpublished: server ? undefined : publishedChecker(get),
    mdx: (path) =>
      isMdxPath(describePath('', path), site.mdxExtensions) ? evaluateMdx(path, request, loaders) : undefined,
    search:
      () =>
      async (...args) =>
        (await fetchOk({ fetch: get }, searchUrl(...args))).json(),
    load: async (path) => JSON.parse(await request(`@record${encodePath(path)}`)),
  }
}

/** Keeps one store for as long as it is mounted, and hands it each newer version of the site. */
export function ClientProvider({ children, ...props }: Props): ReactElement {
  const [{ store, update }] = useState(() => openBuilt(toBuilt(props)))
  const shown = useRef(props)
  useEffect(() => {
    if (isSameList(Object.values(shown.current), Object.values(props))) return
    shown.current = props
    update(toBuilt(props)).catch(console.error)
  })
  const { linkBase } = props.site
  const adapt = useCallback((components?: object) => withoutBaseInLinks(components, linkBase), [linkBase])
  return createElement(
    ContextProvider,
    { store },
    createElement(AdaptComponents.Provider, { value: adapt }, children),
  )
}
