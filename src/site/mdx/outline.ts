import { isImageAttribute, mapUrls, urlAttributesOf } from '../../formats/page/html.js'
import { isExcerptEnd, linksInProps } from '../../formats/page/syntax.js'
import type { Outline, PageOptions, Part } from '../../formats/page/types.js'
import { wikiNameOf } from '../../links/resolve.js'
import { toHref } from '../../links/url.js'
import type { PageLink } from '../../store/types.js'
import { parserFor, type MdxOptions } from './parse.js'
import { commentIn, isComponent, isJsx, lineOf, nodesOf, textProps, type MdxNode } from './tree.js'

const TAGS: Record<string, string> = {
  paragraph: 'p',
  blockquote: 'blockquote',
  listItem: 'li',
  tableCell: 'td',
  code: 'pre',
  break: 'br',
}

const escape = (text: string): string => text.replace(/[&<"]/g, (char) => `&#${char.charCodeAt(0)};`)

/** The page's text in just enough HTML to find its excerpt, its words and its anchors. Tags and code are no text. */
function sketch(node: MdxNode): string {
  const { type, value, data, depth } = node
  if (isExcerptEnd(commentIn(node) ?? '')) return '<!--more-->'
  const inside =
    node.children?.map(sketch).join('') ?? (/^(?:text|inlineCode|code)$/.test(type) ? escape(value) : '')
  const own = isJsx(node)
    ? isComponent(node)
      ? type === 'mdxJsxFlowElement'
        ? 'div'
        : 'span'
      : node.name
    : undefined
  const tag = own ?? data?.hName ?? (depth ? `h${depth}` : TAGS[type])
  const { id, name, className } = own ? Object.fromEntries(textProps(node)) : (data?.hProperties ?? {})
  const attributes = Object.entries({ id, name, class: className && [className].flat().join(' ') }).map(
    ([key, text]) => (text ? ` ${key}="${escape(text)}"` : ''),
  )
  return tag ? `<${tag}${attributes.join('')}>${inside}</${tag}>` : inside
}

function linksOf(node: MdxNode, definitions: ReadonlyMap<string, string>): ReturnType<Outline['links']> {
  const line = lineOf(node)
  const type = /^(link|image)(?:Reference)?$/.exec(node.type)?.[1] as PageLink['type'] | undefined
  const url = type && (node.url ?? definitions.get(node.identifier))
  // In the form that Markdown's links have.
  if (type)
    return [
      {
        url: wikiNameOf(url) ? url : url.replace(/[^\x21-\x7e]+/g, (text: string) => toHref(`/${text}`, '')),
        line,
        type,
      },
    ]
  if (!isJsx(node)) return []
  if (isComponent(node)) return linksInProps(textProps(node), line)
  const links: ReturnType<Outline['links']> = []
  for (const [written, value] of textProps(node)) {
    const name = written.toLowerCase()
    const kind = isImageAttribute(node.name, name) ? 'image' : 'link'
    if (urlAttributesOf(node.name).includes(name))
      mapUrls(name, value, (one) => (links.push({ url: one, line, type: kind }), one))
  }
  return links
}

/** An MDX page's headings, links and text, from MDX's own syntax tree. Throws for a syntax error, with its line. */
export async function outlineMdx({ content }: Part, options: PageOptions, mdx: MdxOptions): Promise<Outline> {
  const parser = parserFor(mdx, options)
  const parsed = await parser.take(content)
  const { tree, headings, warnings } = parsed
  const nodes = nodesOf(tree)
  const definitions = new Map(
    nodes
      .flatMap(({ type, identifier, url }) => (type === 'definition' ? [[identifier, url] as const] : []))
      .reverse(),
  )
  const links = nodes.flatMap((node) => linksOf(node, definitions)).sort((a, b) => a.line - b.line)
  const statements = nodes.flatMap(({ type, data }) => (type === 'mdxjsEsm' ? data.estree.body : []))
  const html = sketch(tree)
  parser.keep(content, parsed)
  return {
    headings,
    warnings,
    imports: statements.flatMap(({ source }) => source?.value ?? []),
    links: () => links,
    html: () => html,
  }
}
