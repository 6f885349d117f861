// Recognises JSX tags in an MDX page that is read as Markdown. Their attributes can hold any JavaScript.

import type { MarkdownIt, StateBlock, StateInline } from 'markdown-it'
import { pushParagraph } from './comments.js'

interface JsxTag {
  readonly end: number
  /** The tag as HTML, without the attributes that are expressions. */
  readonly html: string
  readonly props: readonly (readonly [name: string, value: string])[]
  readonly isComponent: boolean
}

const NAME = /<(\/?)([A-Za-z_$][\w$.:-]*)?(?=[\s/>])/y
const PART = /\s*(?:(\/?>)|([\w$:-]+)(?:\s*=\s*("[^"]*"|'[^']*')|\s*=\s*(?=\{))?|(?=\{))/y
const IN_EXPRESSION = /[{}]|"(?:[^"\\\n]|\\.){0,500}"|'(?:[^'\\\n]|\\.){0,500}'|`(?:[^`\\]|\\[^]){0,20000}`/g

/** Reads the tags of one text. After a brace that is never closed it gives up on braces, which keeps the time linear. */
class TagReader {
  #hasOpenBrace = false

  constructor(private text: string) {}

  read(start: number): JsxTag | undefined {
    const { text } = this
    NAME.lastIndex = start
    const [opening, , name] = NAME.exec(text) ?? []
    if (!opening || (!name && text[NAME.lastIndex] !== '>')) return undefined
    const props: [string, string][] = []
    let html = opening
    for (let at: number | undefined = NAME.lastIndex; at !== undefined;) {
      PART.lastIndex = at
      const [part, end, prop, quoted] = PART.exec(text) ?? []
      if (part === undefined) return undefined
      at = PART.lastIndex
      if (end)
        return { end: at, html: name ? html + part : '', props, isComponent: /^[A-Z]|\./.test(name ?? '') }
      if (quoted) props.push([prop!, quoted.slice(1, -1)])
      if (!quoted && text[at] === '{') at = this.#afterExpression(at)
      else html += part
    }
    return undefined
  }

  #afterExpression(start: number): number | undefined {
    IN_EXPRESSION.lastIndex = start
    for (let depth = 0, match; !this.#hasOpenBrace && (match = IN_EXPRESSION.exec(this.text));) {
      depth += match[0] === '{' ? 1 : match[0] === '}' ? -1 : 0
      if (depth === 0) return IN_EXPRESSION.lastIndex
    }
    this.#hasOpenBrace = true
    return undefined
  }
}

const readers = new WeakMap<object, TagReader>()

function readTag(state: StateBlock | StateInline, start: number): JsxTag | undefined {
  if (state.src[start] !== '<') return undefined
  if (!readers.has(state)) readers.set(state, new TagReader(state.src))
  return readers.get(state)!.read(start)
}

/** Lines of nothing but tags are a block of their own: no paragraph goes on through them, and no heading is made of them. */
function tagLines(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const start = state.bMarks[first]! + state.tShift[first]!
  let [at, last] = [start, first]
  for (let tag; (tag = readTag(state, at));) {
    for (at = tag.end; state.src[at] === ' ';) at++
    while (last < end && state.eMarks[last]! < at) last++
  }
  if (at === start || last === end || at !== state.eMarks[last]) return false
  if (silent) return true
  const content = state.src.slice(start, at).trim()
  if (state.md.options.html)
    Object.assign(state.push('inline', '', 0), { content, map: [first, last + 1], children: [] })
  else pushParagraph(state, content, first)
  state.line = last + 1
  return true
}

function inlineTag(state: StateInline, silent: boolean): boolean {
  const tag = readTag(state, state.pos)
  if (!tag || tag.end > state.posMax) return false
  const written = state.src.slice(state.pos, tag.end)
  state.pos = tag.end
  if (silent) return true
  const token = state.push(state.md.options.html ? 'html_inline' : 'jsx', '', 0)
  token.content = state.md.options.html ? tag.html : written
  token.meta = { lineBreaks: written.split('\n').length - 1, props: tag.isComponent ? tag.props : undefined }
  return true
}

/** Without `html`, a tag is shown as text, but is still no part of a heading's text or anchor. */
export function jsx(md: MarkdownIt): void {
  md.block.ruler.after('html_block', 'jsx', tagLines, { alt: ['paragraph', 'reference'] })
  md.inline.ruler.before('html_inline', 'jsx', inlineTag)
  md.renderer.rules.jsx = (tokens, i) => md.utils.escapeHtml(tokens[i]!.content)
}
