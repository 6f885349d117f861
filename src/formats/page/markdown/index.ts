import markdownIt, { type MarkdownIt, type Token } from 'markdown-it'
import { andThen, lazy, type Eventually } from '../../../store/eventually.js'
import { ensureRoomFor } from '../../heap.js'
import { linksInHtml } from '../html.js'
import { isMdxPath } from '../kinds.js'
import type { Outline, PageOptions, Part } from '../types.js'
import { comments } from './comments.js'
import { github } from './github.js'
import { anchorHeadings, ownAnchors } from './headings.js'
import { esm, indentedChildren } from './mdx.js'

const sanitizer = lazy(() => import('./sanitize.js'))
const highlighter = lazy(() => import('../highlight.js'))

const engines = new WeakMap<PageOptions, Map<string, MarkdownIt>>()

function createEngine(
  { markdown }: PageOptions,
  html: PageOptions['html'],
  isMdx: boolean,
  clean?: (md: MarkdownIt) => void,
): MarkdownIt {
  const md = markdownIt({ html: Boolean(html), linkify: true })
  if (html === true) md.validateLink = () => true
  else md.use(comments, '<!--', '-->')
  if (isMdx) md.use(comments, '{/*', '*/}').use(esm)
  if (isMdx && html !== true) md.use(indentedChildren)
  md.use(github).use(ownAnchors)
  clean?.(md)
  markdown?.(md)
  return md
}

interface Reading {
  readonly tokens: Token[]
  render(): string
}

function read({ path, content, slot }: Part, options: PageOptions, html = options.html): Eventually<Reading> {
  const isMdx = isMdxPath(path)
  return andThen(html === 'sanitize' ? sanitizer() : undefined, (loaded) => {
    const known = engines.get(options) ?? new Map<string, MarkdownIt>()
    const key = `${html} ${isMdx}`
    if (!known.has(key))
      engines.set(options, known.set(key, createEngine(options, html, isMdx, loaded?.sanitize)))
    const md = known.get(key)!
    ensureRoomFor(content, { '\n': 450, '*_`[<~|\\&#>-': 500, other: 3 })
    // A slot's footnotes must not take the ids of the page's own.
    const env = { docId: slot?.replace(/\W/g, '-') }
    const tokens = md.parse(content, env)
    return { tokens, render: () => md.renderer.render(tokens, md.options, env) }
  })
}

function linksIn(tokens: readonly Token[]): ReturnType<Outline['links']> {
  const links: ReturnType<Outline['links']> = []
  let line = 1
  for (const block of tokens) {
    if (block.map) line = block.map[0] + 1
    for (const token of block.children ?? [block]) {
      const { type, content } = token
      if (type === 'link_open') links.push({ url: String(token.attrGet('href')), line, type: 'link' })
      else if (type === 'image') links.push({ url: String(token.attrGet('src')), line, type: 'image' })
      else if (type.startsWith('html_')) for (const link of linksInHtml(content, line)) links.push(link)
      if (block.children) line += type.endsWith('break') ? 1 : content.split('\n').length - 1
    }
  }
  return links.sort((a, b) => a.line - b.line)
}

export function outlineMarkdown(part: Part, options: PageOptions): Eventually<Outline> {
  return andThen(read(part, options), (reading) => {
    const headings = anchorHeadings(reading.tokens)
    // Where MDX's tags would be shown as text, they are still no prose, and their URLs are still links.
    const seesTags = isMdxPath(part.path) && !options.html && (options.links || options.summary)
    return andThen(seesTags ? read(part, options, 'sanitize') : reading, ({ tokens, render }) => ({
      headings,
      links: () => linksIn(tokens),
      html() {
        for (const token of tokens.flatMap((one) => one.children ?? one))
          if (token.type === 'comment' && /^more$/i.test(token.content.trim()))
            Object.assign(token, { type: 'html_inline', content: '<!--more-->' })
        return render()
      },
    }))
  })
}

export function renderMarkdown(part: Part, options: PageOptions): Eventually<string> {
  const { toc, links, highlight: themes } = options
  return andThen(read(part, options), ({ tokens, render }) => {
    if (toc || links) anchorHeadings(tokens)
    const fences = tokens.filter(({ type, info }) => type === 'fence' && info.trim())
    if (!themes || fences.length === 0) return render()
    return andThen(highlighter(), ({ languageOf, loadHighlight }) =>
      andThen(
        loadHighlight(themes, [...new Set(fences.map(({ info }) => languageOf(info)))]),
        (highlight) => {
          for (const fence of fences) {
            const html = highlight(fence.content, languageOf(fence.info))
            if (html) Object.assign(fence, { type: 'html_block', content: `${html}\n` })
          }
          return render()
        },
      ),
    )
  })
}
