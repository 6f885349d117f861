import { decodeUrl, isLocal, splitUrl } from '../../links/url.js'
import { toRelative } from '../../store/paths.js'
import type { FilePath, PageLink } from '../../store/types.js'

/** What a relative URL on a page leads to. Nothing for one with a scheme, a leading slash or a template's braces. */
export function targetOf(url: string, page: FilePath): Pick<PageLink, 'path' | 'anchor'> {
  if (!isLocal(url) || /^\/|^\[\[/.test(url)) return {}
  const { path: file, fragment: anchor } = splitUrl(url)
  return {
    path: file ? toRelative(`${page.dir}/${decodeUrl(file)}`) : page.relative,
    ...(anchor && { anchor: decodeUrl(anchor) }),
  }
}

/** The values of front matter that could be relative paths of images. */
export function possibleImagesIn(data: unknown): string[] {
  if (typeof data === 'object') return Object.values(data ?? {}).flatMap(possibleImagesIn)
  return typeof data === 'string' && /^[^/:\n][^:\n]*\.(?:png|jpe?g|gif|webp|avif|svg)$/i.test(data)
    ? [data]
    : []
}

/** Those that are surely paths. `my cover.png` could also be a sentence that ends in a file name, so only a file can tell. */
export const imagesIn = (data: unknown): string[] =>
  possibleImagesIn(data).filter((path) => !path.includes(' ') || path.includes('/'))
