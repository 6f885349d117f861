import { selectCollection, selectPage, type State } from 'contexter-store/browser'
import { decode, href } from '../../shared/urls'

export const SITE_NAME = 'Field notes'

const SIGNS: Record<string, string> = { '+': '-plus', '#': '-sharp' }

/** `Rust` and `rust` share a page. `C`, `C++` and `C#` do not. */
export function tagUrl(tag: string): string {
  const spelled = tag
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M}\s-]/gu, (sign) => SIGNS[sign] ?? `-${sign.codePointAt(0)!.toString(16)}`)
  return `/tags/${spelled.replace(/\s+/g, '-') || '-'}/`
}

export const selectTags = (state: State): string[] => [
  ...new Set(selectCollection(state, 'posts').flatMap((post) => post.data.tags)),
]

export const selectTagAt = (state: State, url: string): string | undefined =>
  selectTags(state).find((tag) => tagUrl(tag) === decode(url))

export function selectTitle(state: State, url: string): string {
  if (url === '/') return SITE_NAME
  const tag = selectTagAt(state, url)
  return selectPage(state, href(url))?.title ?? (tag ? `Notes on ${tag}` : 'Not found')
}
