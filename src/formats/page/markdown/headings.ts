import type { MarkdownIt, Token } from 'markdown-it'
import { anchorMaker } from '../anchors.js'
import type { FlatHeading } from '../types.js'

/** `{#install}`, kramdown's `{: #install}` or MDX's comment, at the end of a heading that has other text. */
export const OWN_ANCHOR =
  /(?<=[^\\])\{(?::? ?#([^\s{}]{1,200}) ?|\/\*(?: ?#([^\s*]{1,200}) ?|([^\s*]{1,200}))\*\/)\}$/

/** Takes the anchors that authors chose out of their headings' text. */
export function ownAnchors(md: MarkdownIt): void {
  md.core.ruler.after('block', 'own_anchors', ({ tokens }) => {
    tokens.forEach((token, i) => {
      const inline = tokens[i + 1]
      const own = token.type === 'heading_open' && OWN_ANCHOR.exec(inline!.content)
      if (!own) return
      token.attrSet('id', own[1] ?? own[2] ?? own[3]!)
      inline!.content = inline!.content.slice(0, own.index).trimEnd()
    })
  })
}

const textOf = ({ children, type, content }: Token): string =>
  children?.map(textOf).join('') ??
  (type === 'html_inline' || type === 'comment' ? '' : type === 'softbreak' ? ' ' : content)

/** Lists the headings, and gives an `id` to each that has none. */
export function anchorHeadings(tokens: readonly Token[]): FlatHeading[] {
  const found = [...tokens.entries()].filter(([, { type }]) => type === 'heading_open')
  const makeAnchor = anchorMaker(found.map(([, token]) => String(token.attrGet('id') ?? '')).filter(Boolean))
  return found.map(([i, token]) => {
    const text = textOf(tokens[i + 1]!).trim()
    const anchor = String(token.attrGet('id') ?? makeAnchor(text))
    token.attrSet('id', anchor)
    return { level: Number(token.tag.slice(1)), text, anchor, line: (token.map?.[0] ?? -1) + 1 }
  })
}
