import type { MarkdownIt, StateBlock, StateInline } from 'markdown-it'
import { MATH_CLASS } from '../math.js'
import { INLINE_MATH, readWikiLink, texOf, WIKI_LINK } from '../syntax.js'
import { lineAt } from './comments.js'

/** Keeps the search for an end, and so the time for a page, in bounds. */
const LONGEST = 2000

function displayMath(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  if (state.sCount[first]! - state.blkIndent >= 4 || !/^\$\$[^$]*$/.test(lineAt(state, first))) return false
  if (silent) return true
  let last = first + 1
  const isInside = (): boolean =>
    last < end && (state.isEmpty(last) || state.sCount[last]! >= state.blkIndent)
  while (isInside() && lineAt(state, last).trim() !== '$$') last++
  const content =
    `${lineAt(state, first).slice(2)}\n${state.getLines(first + 1, last, state.sCount[first]!, false)}`.trim()
  state.line = isInside() ? last + 1 : last
  Object.assign(state.push('math', 'div', 0), { content, info: 'display', map: [first, state.line] })
  return true
}

function inlineMath(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax } = state
  if (src[pos] !== '$') return false
  const text = src.slice(pos, Math.min(posMax, pos + LONGEST))
  const [all, tex] = /^\$\$([^$]+)\$\$/.exec(text) ?? INLINE_MATH.exec(text) ?? []
  if (!all) return false
  if (!silent)
    Object.assign(state.push('math', 'span', 0), {
      content: texOf(tex!),
      info: all[1] === '$' ? 'display' : 'inline',
    })
  state.pos += all.length
  return true
}

/** A formula renders as its source until it is given its HTML, in `meta`. */
export function math(md: MarkdownIt): void {
  md.block.ruler.before('fence', 'math', displayMath, {
    alt: ['paragraph', 'reference', 'blockquote', 'list'],
  })
  md.inline.ruler.after('escape', 'math', inlineMath)
  md.core.ruler.after('block', 'math_fences', ({ tokens }) => {
    for (const token of tokens)
      if (token.type === 'fence' && token.info.trim() === 'math')
        Object.assign(token, { type: 'math', tag: 'div', info: 'display', content: token.content.trim() })
  })
  md.renderer.rules.math = (tokens, i) => {
    const { tag, info, content, meta } = tokens[i]!
    const html = meta?.html ?? md.utils.escapeHtml(content)
    return `<${tag} class="${MATH_CLASS[info as 'inline']}">${html}</${tag}>${tag === 'div' ? '\n' : ''}`
  }
}

function wikiLink(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax } = state
  const start = src[pos] === '!' ? pos + 1 : pos
  if (src[start] !== '[' || src[start + 1] !== '[') return false
  const [all, bang, inside] = WIKI_LINK.exec(src.slice(pos, Math.min(posMax, pos + LONGEST))) ?? []
  // `[[1]](url)` is an ordinary link.
  const link = all && src[pos + all.length] !== '(' && readWikiLink(bang === '!', inside!)
  if (!link) return false
  state.pos += all.length
  if (silent) return true
  const label = Object.assign(new state.Token('text', '', 0), { content: link.label })
  if (link.image) {
    const size = Object.entries(link.image).filter(([, value]) => value)
    Object.assign(state.push('image', 'img', 0), {
      attrs: [['src', link.url], ['alt', ''], ...size],
      children: [label],
    })
  } else {
    state.push('link_open', 'a', 1).attrSet('href', link.url)
    state.push('text', '', 0).content = link.label
    state.push('link_close', 'a', -1)
  }
  return true
}

export const wikilinks = (md: MarkdownIt): void => md.inline.ruler.before('link', 'wikilink', wikiLink)
