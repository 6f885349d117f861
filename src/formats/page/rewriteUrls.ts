import { applySplices, type Splice } from '../splice.js'
import { mapUrls, urlAttributesOf } from './html.js'
import { scanHtml } from './scanHtml.js'

/** Gives the attributes that a tag gets in place of, or besides, those that it has. */
export type Rewrite = (
  tagName: string,
  valueOf: (name: string) => string | undefined,
) => Record<string, string>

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
      for (const [name, value] of Object.entries(rewrite(tagName, (one) => attributes.get(one)?.value))) {
        const text = `${name}="${value.replace(/[&"<]/g, (char) => `&#${char.charCodeAt(0)};`)}"`
        const old = attributes.get(name)
        splices.push(old ? [old.start, old.end, text] : [nameEnd, nameEnd, ` ${text}`])
      }
    },
  })
  return applySplices(html, splices)
}
