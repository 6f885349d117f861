import { selectPage, type State } from 'contexter-store/browser'

/** The site is named after its home page. */
export const selectSiteName = (state: State): string => selectPage(state, '/')?.title ?? 'Docs'

export function selectTitle(state: State, url: string): string {
  const name = selectSiteName(state)
  return url === '/' ? name : `${selectPage(state, url)?.title ?? 'Not found'} · ${name}`
}
