import { applySplices, type Splice } from '../splice.js'
import { mapUrls, urlAttributesOf } from './html.js'
import { scanHtml } from './scanHtml.js'

export const SOURCES = Symbol('sources')

/** The attributes that a tag gets in place of, or besides, its own. With `SOURCES`, it goes into a `<picture>`. */
export type Rewritten = Record<string, string> & { [SOURCES]?: Record<string, string>[] }

export type Rewrite = (tagName: string, valueOf: (name: string) => string | undefined) => Rewritten

const toAttribute = ([name, value]: [string, string]): string =>
  `${name}="${value.replace(/[&"<]/g, (char) => `&#${char.charCodeAt(0)};`)}"`

/** Passes each URL of a tag through `change`, which gives undefined to leave it. */
export const changingUrls =
  (change: (url: string) => string | undefined): Rewrite =>
  (tagName, valueOf) => {
    const changed: Record<string, string> = {}
    for (const name of urlAttributesOf(tagName)) {
      const written = valueOf(name)
      const value = written && mapUrls(name, written, (url) => change(url) ?? url)
      if (value && value !== written) changed[name] = value
    }
    return changed
  }

export function rewriteTags(html: string, rewrite: Rewrite): string {
  const splices: Splice[] = []
  scanHtml(html, {
    open: ({ name: tagName, nameEnd, attributes }) => {
      if (urlAttributesOf(tagName).length === 0) return
      const rewritten = rewrite(tagName, (one) => attributes.get(one)?.value)
      const sources = rewritten[SOURCES]?.map(
        (one) => `<source ${Object.entries(one).map(toAttribute).join(' ')}>`,
      )
      if (sources?.length) {
        const start = nameEnd - tagName.length - 1
        const end = html.indexOf('>', Math.max(...Array.from(attributes.values(), (one) => one.end))) + 1
        splices.push([start, start, `<picture>${sources.join('')}`], [end, end, '</picture>'])
      }
      for (const entry of Object.entries(rewritten)) {
        const old = attributes.get(entry[0])
        splices.push(
          old ? [old.start, old.end, toAttribute(entry)] : [nameEnd, nameEnd, ` ${toAttribute(entry)}`],
        )
      }
    },
  })
  return applySplices(html, splices)
}
