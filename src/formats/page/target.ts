import { decodeUrl, isLocal, splitUrl } from '../../links/url.js'
import type { PageLink } from '../../store/types.js'
import { toRelative, type FilePath } from '../../util/paths.js'
import { textsIn } from '../../util/values.js'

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
export const possibleImagesIn = (data: unknown): string[] =>
  textsIn(data).filter((text) => /^[^/:\n][^:\n]*\.(?:png|jpe?g|gif|webp|avif|svg)$/i.test(text))

/** Those that are surely paths. `my cover.png` could also be a sentence that ends in a file name, so only a file can tell. */
export const imagesIn = (data: unknown): string[] =>
  possibleImagesIn(data).filter((path) => !path.includes(' ') || path.includes('/'))

/** A page's links start with the images `written` in its front matter. This removes those that `data` no longer names. */
export function withoutDroppedImages(
  links: readonly PageLink[],
  written: readonly string[],
  data: unknown,
): PageLink[] {
  const texts = textsIn(data)
  // A schema may have made a path absolute, or a URL of it.
  const isKept = (url: string): boolean =>
    texts.some((text) => `/${text}`.endsWith(`/${url.replace(/^(?:\.\.?\/)+/, '')}`))
  return links.filter(({ url }, i) => url !== written[i] || isKept(url))
}
