import { selectNav, selectNavPosition, type NavItem, type NavPosition } from '../selectors/nav.js'
import { selectLinks, selectPage, type ResolvedLink } from '../selectors/pages.js'
import type { AnyPath, LoadedPage } from '../selectors/types.js'
import { useContext, useStable } from './hooks.js'

/** With `route`: the page that has a URL, or undefined. In a lazy store, it suspends until the page is loaded. */
export function usePage(url: string): LoadedPage | undefined {
  const path = useStable((state) => selectPage(state, url)?.path.relative)
  // No file has the second path, so nothing is loaded.
  return useContext(path ?? '/\0') as LoadedPage | undefined
}

/** With `route`: the pages in a folder, as a tree. Editing a page's text causes no re-render. */
export const useNav = (folder?: AnyPath): readonly NavItem[] => useStable((state) => selectNav(state, folder))

/** A page's `ancestors`, and the `previous` and the `next` page, in the navigation of a folder. */
export const useNavPosition = (path: AnyPath, folder?: AnyPath): NavPosition =>
  useStable((state) => selectNavPosition(state, path, folder))

/** A page's links, each with its `target`. In a lazy store, it suspends until the page is loaded. */
export function useLinks(path: AnyPath): readonly ResolvedLink[] {
  useContext(path)
  return useStable((state) => selectLinks(state, path))
}
