// Imported statically: with a dynamic import, Turbopack cannot render a page for prefetching.
import Site from 'contexter-store-generated-client'
import { createElement, type ReactElement, type ReactNode } from 'react'
import { loadedWith } from '../../lazy/loadedWith.js'
import type { AnyPath } from '../../selectors/types.js'
import { isAtOrBelow } from '../../util/paths.js'
import { pathIn } from '../../store/state.js'
import { ClientProvider } from './client.js'
import { opened } from './opened.js'

/** The props of the provider for Next.js. */
export interface ProviderProps {
  /** The files, or folders, that are sent with the page. Any other is fetched when a component needs it. */
  files?: readonly AnyPath[]
  /** The components that may use the hooks. */
  children?: ReactNode
}

let lastWarning: string | undefined
const warn = (message: string): unknown => message === lastWarning || console.warn((lastWarning = message))

/** A server component that gives the hooks of the client components below it a store. */
export async function ContextProvider({ files = [], children }: ProviderProps): Promise<ReactElement> {
  const { site, store, urls, loadRecord, live } = await opened()
  if (site.warning) warn(site.warning)
  const state = store.getState()
  const wanted = files.map((path) => pathIn(state, path))
  const paths = [...state.files.values()].filter(
    ({ kind, path }) => kind === 'file' && wanted.some((one) => isAtOrBelow(path.relative, one)),
  )
  const loaded = loadedWith(
    state,
    site.derived,
    paths.map(({ path }) => path.relative),
  )
  const named = JSON.stringify(await Promise.all([...loaded].map(loadRecord)))
  const now = live && {
    json: await live.request(`@index?at=${live.version}`),
    urls: JSON.stringify(urls),
  }
  return createElement(Site, { Provider: ClientProvider, named, ...now }, children)
}
