import Slugger from 'github-slugger'
import markdownIt, { type MarkdownIt, type StateCore, type Token } from 'markdown-it'
import { ensureRoomFor } from '../heap.js'
import type { FlatHeading, PageOptions, Rendered } from './types.js'

const renderers = new Map<boolean, MarkdownIt>()

/** markdown-it has GitHub's tables and strikethrough. Its task lists and `www.` links are added here. */
function createRenderer(html: boolean): MarkdownIt {
  const markdown = markdownIt({ html, linkify: true })
  if (html) markdown.validateLink = () => true
  markdown.linkify.set({ fuzzyLink: false }).add('www.', {
    validate: (text: string, at: number) =>
      /^[\w-]+(?:\.[\w-]+)+(?:[/?#][^\s<]*[^\s<?!.,:;*_~)])?/.exec(text.slice(at))?.[0].length ?? 0,
    normalize: (match: { url: string }) => void (match.url = `http://${match.url}`),
  })
  markdown.renderer.rules.s_open = () => '<del>'
  markdown.renderer.rules.s_close = () => '</del>'
  markdown.core.ruler.push('task_lists', addCheckboxes)
  return markdown
}

function addCheckboxes({ tokens, Token }: StateCore): void {
  tokens.forEach(({ content, children }, i) => {
    const first = children?.[0]
    const mark = tokens[i - 2]?.type === 'list_item_open' && /^\[([ xX])\] /.exec(content)
    if (!mark || !first?.content.startsWith(mark[0])) return
    const box = new Token('html_inline', '', 0)
    box.content = `<input type="checkbox" disabled${mark[1] === ' ' ? '' : ' checked'}>`
    first.content = first.content.slice(3)
    children!.unshift(box)
  })
}

const textOf = (token: Token): string =>
  token.children?.map(textOf).join('') ??
  (token.type === 'html_inline' ? '' : token.type === 'softbreak' ? ' ' : token.content)

export function renderMarkdown(content: string, { html = false, toc }: PageOptions): Rendered {
  if (!renderers.has(html)) renderers.set(html, createRenderer(html))
  const markdown = renderers.get(html)!
  ensureRoomFor(content, { '\n': 450, '*_`[<~|\\&#>-': 500, other: 3 })
  const tokens = markdown.parse(content, {})
  const slugger = new Slugger()
  const headings: FlatHeading[] = []
  for (const [i, token] of toc ? tokens.entries() : []) {
    if (token.type !== 'heading_open') continue
    const text = textOf(tokens[i + 1]!).trim()
    const anchor = slugger.slug(/[\p{L}\p{N}]/u.test(text) ? text : 'section')
    token.attrSet('id', anchor)
    headings.push({ level: Number(token.tag.slice(1)), text, anchor })
  }
  return { html: markdown.renderer.render(tokens, markdown.options, {}), headings }
}
