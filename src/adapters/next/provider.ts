// Were it imported on demand, Turbopack could not render a page for prefetching.
import Site from 'contexter-store-generated-client'
import { createElement, type ReactElement, type ReactNode } from 'react'
import type { AnyPath } from '../../selectors/types.js'
import { wholeWith } from '../../lazy/loadedWith.js'
import { isAtOrBelow } from '../../store/paths.js'
import { pathIn } from '../../store/state.js'
import { ClientProvider } from './client.js'
import { opened } from './opened.js'

export interface ProviderProps {
  /** The files, or folders, that come whole with the page. Any other is fetched when a component asks for it. */
  files?: readonly AnyPath[]
  children?: ReactNode
}

/** A server component that gives the hooks of the client components below it a store. */
export async function ContextProvider({ files = [], children }: ProviderProps): Promise<ReactElement> {
  const { site, store, records } = await opened()
  const state = store.getState()
  const wanted = files.map((path) => pathIn(state, path))
  const paths = [...records.keys()].filter((path) => wanted.some((one) => isAtOrBelow(path, one)))
  const named = JSON.stringify([...wholeWith(state, site.derived, paths)].map((path) => records.get(path)))
  return createElement(Site, { Provider: ClientProvider, named }, children)
}
