// A small HTML parser, the same on a server and in a browser. It closes tags where a browser would, as hydration needs.

export interface HtmlElement {
  readonly name: string
  readonly attributes: readonly (readonly [name: string, value: string])[]
  /** Text is as it is written, with its entities. */
  readonly children: (HtmlElement | string)[]
  /** In place of children, for an element whose content is not HTML. */
  raw?: string
}

const TOKEN = /<!--[^]*?(?:-->|$)|<[!?][^>]*>?|<(\/?)([a-z][^\s/<>]*)((?:[^<>"']|"[^"]*"|'[^']*')*)>/gi
const ATTRIBUTE = /([^\s"'/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g
const VOID = /^(?:area|base|br|col|embed|hr|img|input|keygen|link|meta|param|source|track|wbr)$/
const RAW = /^(?:script|style|svg|math|template|iframe|noscript|textarea)$/
const BLOCK =
  /^(?:address|article|aside|blockquote|d[dlt]|details|div|fig\w+|footer|form|h[1-6r]|header|li|main|nav|ol|p|pre|section|summary|table|ul)$/
const TABLE = /^(?:table|thead|tbody|tfoot|tr|colgroup)$/

/**
 * A start tag that matches the first pattern closes an open element that matches the second, unless one that matches
 * the third lies between.
 */
const ENDS: readonly [RegExp, RegExp, RegExp][] = [
  [BLOCK, /^p$/, /^(?:t[dh]|button)$/],
  [/^li$/, /^li$/, /^[ou]l$/],
  [/^d[dt]$/, /^d[dt]$/, /^dl$/],
  [/^a$/, /^a$/, /^t[dh]$/],
  [/^t[dhr]$/, /^t[dh]$/, /^table$/],
  [/^tr$/, /^tr$/, /^table$/],
  [/^t(?:head|body|foot)$/, /^t(?:head|body|foot)$/, /^table$/],
]

/** Browsers stop nesting at about this depth too. */
const DEEPEST = 256

export function parseHtml(html: string): HtmlElement['children'] {
  const open: HtmlElement[] = [{ name: '', attributes: [], children: [] }]
  function add(name: string, attributes: HtmlElement['attributes'] = []): HtmlElement {
    const element = { name, attributes, children: [] }
    open.at(-1)!.children.push(element)
    if (!VOID.test(name) && open.length < DEEPEST) open.push(element)
    return element
  }
  function close(isIt: (name: string) => boolean, barrier?: RegExp): void {
    const at = open.findLastIndex(({ name }) => isIt(name) || barrier?.test(name))
    if (at > 0 && isIt(open[at]!.name)) open.length = at
  }
  let at = 0
  function addText(end: number): void {
    const text = html.slice(at, end)
    if (TABLE.test(open.at(-1)!.name) ? text.trim() : text) open.at(-1)!.children.push(text)
  }

  const tokens = new RegExp(TOKEN)
  for (let match; (match = tokens.exec(html)); at = tokens.lastIndex) {
    addText(match.index)
    const [, slash, written = '', rest = ''] = match
    const name = written.toLowerCase()
    if (slash) close((one) => one === name)
    if (slash || !/^[a-z][\w-]*$/.test(name)) continue
    for (const [starts, ended, barrier] of ENDS)
      if (starts.test(name)) close((one) => ended.test(one), barrier)
    if (/^t[dhr]$/.test(name) && open.at(-1)!.name === 'table') add('tbody')
    const element = add(
      name,
      Array.from(rest.matchAll(ATTRIBUTE), ([, key, ...values]) => [key!, values.join('')]),
    )
    if (!RAW.test(name)) continue
    // Of these, only an SVG can hold one of its own kind.
    const ends = new RegExp(`<(/?)${name}[\\s>]`, 'gi')
    const start = (ends.lastIndex = tokens.lastIndex)
    let end = start
    for (
      let depth = rest.endsWith('/') ? 0 : 1, found;
      depth > 0;
      depth += found && !found[1] && name === 'svg' ? 1 : -1
    )
      end = (found = ends.exec(html))?.index ?? html.length
    element.raw = html.slice(start, (tokens.lastIndex = end))
    close((one) => one === name)
  }
  addText(html.length)
  return open[0]!.children
}
