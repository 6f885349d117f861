import { placeOf } from '../../formats/fault.js'
import { outlinePage } from '../../formats/page/features.js'
import { findFrontMatter } from '../../formats/page/frontMatter.js'
import { isMdxPath } from '../../formats/page/kinds.js'
import { confirmLinks, possibleLinksIn, type LinkSpan } from '../../formats/page/linkSpans.js'
import { scanHtml } from '../../formats/page/scanHtml.js'
import type { Outline, PageSettings } from '../../formats/page/types.js'
import { applySplices } from '../../formats/splice.js'
import { resolveLink, wikiNameOf, wikiUrlOf } from '../../links/resolve.js'
import { splitUrl, withoutPageExtension } from '../../links/url.js'
import { quietly } from '../../util/eventually.js'
import { nameOf } from '../../util/paths.js'
import { codeIn, warnOfPaths, type Warn } from './mentions.js'
import type { Move } from './move.js'

const readers = new WeakMap<PageSettings, Record<'markdown' | 'mdx', PageSettings>>()

/** Tags and wiki links are updated even where the page's own options show them as text. */
function settingsFor(own: PageSettings, isMdx: boolean): PageSettings {
  const all = { ...own, wikilinks: true, showsNotes: true }
  if (!readers.has(own))
    readers.set(own, { markdown: { ...all, html: true }, mdx: { ...all, html: 'sanitize' } })
  return readers.get(own)![isMdx ? 'mdx' : 'markdown']
}

/** Where wiki links are off, brackets that follow a name are a subscript, as in R's `x[[a]]`. */
const withoutSubscripts = (text: string): string =>
  text.replace(/(?<=[\p{L}\p{N}_)])(?:\[\[[^[\]\n]{1,500}\]\])+/gu, (found) => 'x'.repeat(found.length))

/** Resolves Markdown's backslashes and HTML's entities. */
function unescape(written: string): string {
  const plain = written.replace(/\\([!-/:-@[-`{-~])/g, '$1')
  if (!/&#?\w+;/.test(plain) || plain.includes('<')) return plain
  let text = ''
  scanHtml(plain, { text: (part) => (text += part) })
  return text
}

/** What a span must hold after the move. Undefined if that cannot be written. */
function rewriteSpan(kind: LinkSpan['kind'], written: string, page: string, move: Move): string | undefined {
  if (kind === 'import') return move.specifier(written, page)
  const url = kind === 'wiki' ? wikiUrlOf(written) : unescape(written)
  const fresh = move.link(url, page)
  if (fresh === url || fresh === undefined) return fresh && written
  // What follows the path keeps its own escapes.
  const suffix = /(?<!&)[?#].*/s.exec(written)?.[0] ?? ''
  return kind === 'wiki' ? wikiNameOf(fresh) : splitUrl(fresh).path + suffix
}

/** A page's text with its links as they must be after the move. Its front matter is left alone. */
export async function updateText(
  text: string,
  page: string,
  own: PageSettings,
  move: Move,
  warn: Warn,
): Promise<string> {
  const source = move.before.sourceOf(page)
  const start = (await quietly(() => findFrontMatter(text)))?.contentStart ?? 0
  const body = text.slice(start)
  const settings = settingsFor(own, isMdxPath(source.path, own.mdx?.extensions))
  const masked = own.wikilinks ? (content: string) => content : withoutSubscripts
  const outline = async (content: string): Promise<Outline> =>
    outlinePage({ path: source.path, content: masked(content) }, settings)

  const stale = possibleLinksIn(masked(body)).flatMap((span) => {
    const written = body.slice(span.start, span.end)
    const fresh = rewriteSpan(span.kind, written, page, move)
    return fresh === undefined || fresh === written ? [] : { ...span, fresh }
  })
  const mayLink = move.placeOf(page) !== page || body.includes(nameOf(withoutPageExtension(move.from)))
  if (stale.length === 0 && !mayLink) return text
  const confirmed = stale.length > 0 ? await confirmLinks(body, stale, outline) : []
  const updated = applySplices(
    body,
    confirmed.map((span) => [span.start, span.end, span.fresh]),
  )

  const rest = applySplices(
    body,
    confirmed.map(({ start, end }) => [start, end, ' '.repeat(end - start)]),
  )
  for (const { code, offset } of codeIn(rest))
    warnOfPaths(code, { file: page, text, offset: start + offset }, move, warn)

  // Parse the result, to confirm that each link still leads to its file.
  const old = (await outline(body)).links()
  const links = updated === body ? old : (await outline(updated)).links()
  const isAlike = links.length === old.length
  for (const [i, { url, line }] of old.entries()) {
    const found = resolveLink(url, source, move.before.lookups)
    if (!found || found.rule === 'public') continue
    const target = move.targetOf(found.path)
    if (move.leadsTo(isAlike ? links[i]!.url : url, page) !== target)
      warn(url, 'its new path cannot be written there', placeOf(text, start).line + line - 1)
  }
  return isAlike ? text.slice(0, start) + updated : text
}
