import markdownIt, { type MarkdownIt, type Token } from 'markdown-it'
import { andThen, lazy, type Eventually } from '../../../util/eventually.js'
import { ensureRoomFor } from '../../heap.js'
import { linksInHtml } from '../html.js'
import { isMdxPath } from '../kinds.js'
import { isExcerptEnd, linksInProps, withoutNotes } from '../syntax.js'
import type { LinkOptions, Outline, PageOptions, PageSettings, Part } from '../types.js'
import { comments } from './comments.js'
import type { MarkdownEnv } from './env.js'
import { github } from './github.js'
import { anchorHeadings, ownAnchors } from './headings.js'
import { jsx } from './jsx.js'
import { eachToken } from './lines.js'
import { esm, indentedChildren } from './mdx.js'
import { strayImports } from './strayImports.js'

type Rules = ((md: MarkdownIt) => void) | false | undefined

const sanitizer = lazy(() => import('./sanitize.js'))
const highlighter = lazy(() => import('../highlight.js'))

const docsSyntax = lazy(async () => ({
  ...(await import('./directives.js')),
  ...(await import('./inlineSyntax.js')),
}))
const formulas = lazy(async () => (await import('../math.js')).loadMath())

const engines = new WeakMap<PageOptions, Map<string, MarkdownIt>>()

function createEngine(
  { markdown }: PageOptions,
  html: PageOptions['html'],
  isMdx: boolean,
  more: readonly Rules[],
): MarkdownIt {
  const md = markdownIt({ html: Boolean(html), linkify: true })
  if (html === true) md.validateLink = () => true
  else md.use(comments, '<!--', '-->')
  if (isMdx) md.use(comments, '{/*', '*/}').use(esm).use(jsx)
  if (isMdx && html !== true) md.use(indentedChildren)
  md.use(github).use(ownAnchors)
  for (const rules of more) if (rules) md.use(rules)
  markdown?.(md)
  return md
}

interface Reading {
  readonly tokens: Token[]
  readonly env: MarkdownEnv
  render(): string
}

/** Loads only the rules that the options ask for. */
function rulesFor(
  { directives, math, wikilinks }: PageOptions,
  html: PageOptions['html'],
): Eventually<Rules[]> {
  return andThen(directives || math || wikilinks ? docsSyntax() : undefined, (docs) =>
    andThen(html === 'sanitize' ? sanitizer() : undefined, (safe) => [
      directives && docs!.directives,
      math && docs!.math,
      wikilinks && docs!.wikilinks,
      safe?.sanitize,
    ]),
  )
}

function read(
  { path, content, slot }: Part,
  options: PageSettings,
  html = options.html,
): Eventually<Reading> {
  const isMdx = isMdxPath(path, options.mdx?.extensions)
  return andThen(rulesFor(options, html), (rules) => {
    const known = engines.get(options) ?? new Map<string, MarkdownIt>()
    const key = `${html} ${isMdx}`
    if (!known.has(key)) engines.set(options, known.set(key, createEngine(options, html, isMdx, rules)))
    const md = known.get(key)!
    ensureRoomFor(content, { '\n': 450, '*_`[<~|\\&#>-': 500, other: 3 })
    // A slot's footnotes must not take the ids of the page's own.
    const env: MarkdownEnv = { docId: slot?.replace(/\W/g, '-'), warnings: [], imports: [] }
    const tokens = md.parse(options.wikilinks && !options.showsNotes ? withoutNotes(content) : content, env)
    return { tokens, env, render: () => md.renderer.render(tokens, md.options, env) }
  })
}

function linksIn(tokens: readonly Token[]): ReturnType<Outline['links']> {
  const links: ReturnType<Outline['links']> = []
  eachToken(tokens, (token, line) => {
    const { type, content, meta } = token
    if (type === 'link_open') links.push({ url: String(token.attrGet('href')), line, type: 'link' })
    else if (type === 'image') links.push({ url: String(token.attrGet('src')), line, type: 'image' })
    else if (meta?.props) links.push(...linksInProps(meta.props as [string, string][], line))
    else if (type.startsWith('html_')) for (const link of linksInHtml(content, line)) links.push(link)
  })
  return links.sort((a, b) => a.line - b.line)
}

export function outlineMarkdown(part: Part, options: PageSettings): Eventually<Outline> {
  return andThen(read(part, options), (reading) => {
    const headings = anchorHeadings(reading.tokens)
    // Where MDX's tags would be shown as text, they are still no prose, and their URLs are still links.
    const seesTags = isMdxPath(part.path) && !options.html && (options.links || options.summary)
    return andThen(seesTags ? read(part, options, 'sanitize') : reading, ({ tokens, render }) => ({
      headings,
      links: () => linksIn(tokens),
      imports: reading.env.imports,
      // Warn of a dropped iframe or a stray import only if the user has asked for the stricter checks.
      warnings: (options.links as LinkOptions)?.root
        ? [...reading.env.warnings, ...strayImports(reading.tokens)]
        : reading.env.warnings.filter(({ code }) => code !== 'HTML'),
      html() {
        eachToken(tokens, (token) => {
          if (token.type === 'comment' && isExcerptEnd(token.content))
            Object.assign(token, { type: 'html_inline', content: '<!--more-->' })
        })
        return render()
      },
    }))
  })
}

function highlightAll(tokens: readonly Token[], themes: PageOptions['highlight']): Eventually<void> {
  const fences = themes ? tokens.filter(({ type, info }) => type === 'fence' && info.trim()) : []
  if (!themes || fences.length === 0) return undefined
  const blocks = fences.map(({ content, info }) => ({ code: content, info }))
  return andThen(
    andThen(highlighter(), ({ loadHighlight }) => loadHighlight(themes, blocks)),
    (highlight) =>
      fences.forEach((fence, i) => {
        const html = highlight(blocks[i]!)
        if (html) Object.assign(fence, { type: 'html_block', content: `${html}\n` })
      }),
  )
}

function typesetAll(tokens: readonly Token[]): Eventually<void> {
  const found = tokens.flatMap((one) => one.children ?? one).filter(({ type }) => type === 'math')
  if (found.length === 0) return undefined
  return andThen(formulas(), (typeset) =>
    found.forEach((token) => (token.meta = { html: typeset(token.content, token.info === 'display') })),
  )
}

export function renderMarkdown(part: Part, options: PageSettings): Eventually<string> {
  return andThen(read(part, options), ({ tokens, render }) => {
    if (options.headingIds ?? (options.toc || options.links)) anchorHeadings(tokens)
    return andThen(options.math ? typesetAll(tokens) : undefined, () =>
      andThen(highlightAll(tokens, options.highlight), render),
    )
  })
}
