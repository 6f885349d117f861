import { applySplices, type Splice } from '../splice.js'
import { anchorMaker } from './anchors.js'
import { scanHtml, type Tag } from './scanHtml.js'
import type { Outline } from './types.js'

const HEADING = /^h[1-6]$/

/** The attributes that hold a URL, by tag. */
const URLS = new Map(
  Object.entries({
    a: ['href'],
    area: ['href'],
    link: ['href'],
    img: ['src', 'srcset'],
    source: ['src', 'srcset'],
    video: ['src', 'poster'],
    audio: ['src'],
    track: ['src'],
    script: ['src'],
    iframe: ['src'],
    embed: ['src'],
    object: ['data'],
  }),
)

export const isImageAttribute = (tagName: string, name: string): boolean =>
  tagName === 'img' || name === 'srcset' || name === 'poster'

export const urlAttributesOf = (tagName: string): readonly string[] => URLS.get(tagName) ?? []

/** Passes each URL in an attribute through `change`. A `srcset` holds several. */
export const mapUrls = (name: string, value: string, change: (url: string) => string): string =>
  name === 'srcset'
    ? value.replace(/([^\s,](?:\S*[^\s,])?)([^,]*)/g, (_all, url: string, size: string) => change(url) + size)
    : change(value.trim())

/** The URLs in a piece of HTML that starts on `firstLine`. */
export function linksInHtml(html: string, firstLine: number): ReturnType<Outline['links']> {
  const links: ReturnType<Outline['links']> = []
  let line = firstLine
  let counted = 0
  scanHtml(html, {
    open({ name: tagName, attributes }) {
      for (const [name, { value, start }] of attributes) {
        if (!urlAttributesOf(tagName).includes(name)) continue
        for (; counted < start; counted++) if (html[counted] === '\n') line++
        const type = isImageAttribute(tagName, name) ? 'image' : 'link'
        mapUrls(name, value, (url) => (links.push({ url, line, type }), url))
      }
    },
  })
  return links
}

/** What a `#fragment` can lead to. */
export function anchorsInHtml(html: string): string[] {
  const anchors: string[] = []
  scanHtml(html, {
    open({ name, attributes }) {
      for (const one of [attributes.get('id'), name === 'a' ? attributes.get('name') : undefined])
        if (one?.value) anchors.push(one.value)
    },
  })
  return anchors
}

/** Lists an HTML page's headings, and gives an `id` to each that has none. All else stays as written. */
export function outlineHtml(content: string): Outline {
  const found: { tag: Tag; written: string }[] = []
  let open: (typeof found)[number] | undefined
  scanHtml(content, {
    open: (tag) => HEADING.test(tag.name) && found.push((open = { tag, written: '' })),
    text: (text) => open && (open.written += text),
    close: (name) =>
      (HEADING.test(name) || /^(?:section|article|header|main|body)$/.test(name)) && (open = undefined),
  })
  const makeAnchor = anchorMaker(anchorsInHtml(content))
  const splices: Splice[] = []
  const headings = found.map(({ tag: { name, nameEnd, attributes }, written }) => {
    const text = written.replace(/\s+/g, ' ').trim()
    const id = attributes.get('id')?.value
    const anchor = id || makeAnchor(text)
    if (!id) splices.push([nameEnd, nameEnd, ` id="${anchor}"`])
    return { level: Number(name[1]), text, anchor }
  })
  return { headings, html: () => applySplices(content, splices), links: () => linksInHtml(content, 1) }
}
