import { toRelative } from '../../store/paths.js'
import type { FilePath, PageLink } from '../../store/types.js'

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** What a relative URL on a page leads to. Nothing for one with a scheme, a leading slash or a template's braces. */
export function targetOf(url: string, page: FilePath): Pick<PageLink, 'path' | 'anchor'> {
  if (url === '' || /^(?:[a-z][a-z\d+.-]*:|[/\\])|\{[{%]|%7B%(?:7B|25)/i.test(url)) return {}
  const [, file, anchor] = /^([^?#]*)[^#]*(?:#(.*))?$/s.exec(url)!
  return {
    path: file ? toRelative(`${page.dir}/${decode(file)}`) : page.relative,
    ...(anchor && { anchor: decode(anchor) }),
  }
}

/** The relative paths of images among the values of front matter. A sentence that ends in a file name is none. */
export function imagesIn(data: unknown): string[] {
  if (typeof data === 'object') return Object.values(data ?? {}).flatMap(imagesIn)
  const isImage = typeof data === 'string' && /^[^/:\n][^:\n]*\.(?:png|jpe?g|gif|webp|avif|svg)$/i.test(data)
  return isImage && (!data.includes(' ') || data.includes('/')) ? [data] : []
}
