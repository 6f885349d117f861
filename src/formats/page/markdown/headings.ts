import type { MarkdownIt, Token } from 'markdown-it'
import { anchorMaker } from '../anchors.js'
import { ATTRIBUTES, idIn, idInComment, isForHeading } from '../syntax.js'
import type { FlatHeading } from '../types.js'

/** Takes the anchors that authors chose out of their headings' text. */
export function ownAnchors(md: MarkdownIt): void {
  md.core.ruler.after('block', 'own_anchors', ({ tokens }) => {
    tokens.forEach((token, i) => {
      const inline = tokens[i + 1]!
      const start =
        token.type === 'heading_open' && inline.content.endsWith('}') ? inline.content.lastIndexOf('{') : 0
      if (start < 1 || inline.content[start - 1] === '\\') return
      const braces = inline.content.slice(start)
      const id = ATTRIBUTES.test(braces)
        ? idIn(braces)
        : /^\{\/\*.*\*\/\}$/.test(braces) && idInComment(braces.slice(3, -3))
      if (!id && !(ATTRIBUTES.test(braces) && isForHeading(braces))) return
      if (id) token.attrSet('id', id)
      inline.content = inline.content.slice(0, start).trimEnd()
    })
  })
}

const textOf = ({ children, type, content }: Token): string =>
  children?.map(textOf).join('') ??
  (['html_inline', 'comment', 'jsx'].includes(type) ? '' : type === 'softbreak' ? ' ' : content)

/** Lists the headings, and gives an `id` to each that has none. */
export function anchorHeadings(tokens: readonly Token[]): FlatHeading[] {
  const found = [...tokens.entries()].filter(([, { type }]) => type === 'heading_open')
  const makeAnchor = anchorMaker(found.map(([, token]) => String(token.attrGet('id') ?? '')).filter(Boolean))
  return found.map(([i, token]) => {
    const text = textOf(tokens[i + 1]!).trim()
    const anchor = String(token.attrGet('id') ?? makeAnchor(text))
    token.attrSet('id', anchor)
    return { level: Number(token.tag.slice(1)), text, anchor }
  })
}
