// Finds where in a page's text its links are written. Parsers know links, but not their places. So patterns find
// all that looks like a link, each gets a unique mark in its place, and the page's parser tells which marks are links.

import { applySplices, type Splice } from '../splice.js'
import { mapUrls } from './html.js'
import type { Outline } from './types.js'

export interface LinkSpan {
  /** An `import` is a specifier of JavaScript, and a `wiki` link's span has only its name. */
  readonly kind: 'url' | 'wiki' | 'import'
  readonly start: number
  readonly end: number
  /** Changes the text so that the parser finds `mark` if this is a link. */
  probe(mark: string): Splice[]
}

const INLINE = /\]\([ \t]*(?:\n[ \t>]*)?(?:<([^<>\n]+)>|((?:[^\s()\\]|\\.|\([^\s()]{0,500}\)){1,2000}))/dg
const DEFINITION =
  /^[ \t>]*(?:(?:[-*+]|\d+[.)])[ \t]+)?\[((?!\^)(?:[^[\]\\\n]|\\.){1,999})\]:\s*(?:<([^<>\n]+)>|(\S+))/dgm
const ATTRIBUTE = /\s([\w:-]{1,100})\s*=\s*(?:"([^"]{1,4000})"|'([^']{1,4000})'|([^\s"'{<>=`]{1,2000}))/dg
const EXPRESSION =
  /\s[\w:-]{1,100}=(\{\s*(require\(\s*)?(["'`])([^"'`\n$]{1,2000})\3\s*(?:\)(?:\.\w+)?\s*)?\})/dg
const IMPORT = /(?:^import|\bfrom)\s*(["'])(\.[^"'\n]{0,2000})\1/dgm
const WIKI = /\[\[[ \t]*([^[\]\n|#\\]{1,500})(?=[^[\]\n]{0,500}\]\])/dg
const URL_ATTRIBUTE = /^(?:href|src|srcset|poster|data|to|link|url|image|img)$/i

const spanOf = (
  kind: LinkSpan['kind'],
  [start, end]: [number, number],
  probe?: LinkSpan['probe'],
): LinkSpan => ({
  kind,
  start,
  end,
  probe: probe ?? ((mark) => [[start, end, mark]]),
})

function* attributeSpans(text: string): Generator<LinkSpan> {
  for (const { 1: name, indices } of text.matchAll(ATTRIBUTE)) {
    const [start, end] = (indices![2] ?? indices![3] ?? indices![4])!
    const value = text.slice(start, end)
    if (!URL_ATTRIBUTE.test(name!) && !/^\.\.?\//.test(value)) continue
    const urls: string[] = []
    mapUrls(name!.toLowerCase(), value, (url) => (urls.push(url), url))
    let at = start
    for (const url of urls.filter(Boolean))
      yield spanOf('url', [(at = text.indexOf(url, at)), (at += url.length)])
  }
  for (const { 2: isRequired, indices } of text.matchAll(EXPRESSION))
    yield spanOf(isRequired ? 'import' : 'url', indices![4]!, (mark) => [[...indices![1]!, `"${mark}"`]])
}

/** All that looks like a link, in code too, in the order of the text. */
export function possibleLinksIn(text: string): LinkSpan[] {
  const spans = [
    ...Array.from(text.matchAll(INLINE), ({ indices }) => spanOf('url', (indices![1] ?? indices![2])!)),
    // A definition is a link only where it is used.
    ...Array.from(text.matchAll(DEFINITION), ({ indices }) => {
      const place = (indices![2] ?? indices![3])!
      return spanOf('url', place, (mark) => [
        [0, 0, `[${mark}]\n\n`],
        [...indices![1]!, mark],
        [...place, mark],
      ])
    }),
    ...attributeSpans(text),
    ...Array.from(text.matchAll(IMPORT), ({ indices }) => spanOf('import', indices![2]!)),
    ...Array.from(text.matchAll(WIKI), ({ 1: name, indices }) =>
      spanOf('wiki', [indices![1]![0], indices![1]![0] + name!.trimEnd().length]),
    ),
  ].sort((a, b) => a.start - b.start)
  let end = 0
  return spans.filter((span) => span.start >= end && (end = span.end))
}

/** Those of the spans that are links. */
export async function confirmLinks<Span extends LinkSpan>(
  text: string,
  spans: readonly Span[],
  outline: (text: string) => Promise<Outline>,
): Promise<Span[]> {
  const stem = `link${Math.random().toString(36).slice(2)}x`
  // As a relative image, it counts in any prop of a component.
  const probed = await outline(
    applySplices(
      text,
      spans.flatMap((span, i) => span.probe(`./${stem}${i}.png`)),
    ),
  )
  const urls = [...probed.links().map(({ url }) => url), ...(probed.imports ?? [])]
  const found = new Set(urls.map((url) => new RegExp(`^(?:\\[\\[)?\\./${stem}(\\d+)`).exec(url)?.[1]))
  return spans.filter((_span, i) => found.has(String(i)))
}
