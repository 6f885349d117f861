import remarkGfm from 'remark-gfm'
import type { SiteOptions } from '../config/defineConfig.js'
import { Fault, placeOf } from '../formats/fault.js'
import { importPeer } from '../formats/optionalPeer.js'
import { outlinePage } from '../formats/page/features.js'
import { findFrontMatter } from '../formats/page/frontMatter.js'
import { languageOf, loadHighlight } from '../formats/page/highlight.js'
import { pageOptionsOf } from '../formats/page/index.js'
import { OWN_ANCHOR } from '../formats/page/markdown/headings.js'
import type { FlatHeading, PageOptions } from '../formats/page/types.js'
import type { Parsed, Plugin, Source } from '../formats/plugin.js'
import type { Eventually } from '../store/eventually.js'
import type { FileRecord, Untyped } from '../store/types.js'
import { toError } from '../store/values.js'
import { withoutPlaceholders } from './browserOptions.js'

/** A node of Markdown's or HTML's syntax tree. */
type Node = Record<string, Untyped>
type Point = (tagName: string, valueOf: (name: string) => string | undefined) => Record<string, string>

const nodesOf = (node: Node): Node[] => [node, ...(node.children ?? []).flatMap(nodesOf)]

/** To MDX, `{#id}` is broken code. The anchors come from the page's outline anyway. */
function withoutOwnAnchors(content: string, headings: readonly FlatHeading[]): string {
  const lines = content.split('\n')
  for (const { line } of headings)
    if (line) lines[line - 1] = lines[line - 1]!.trimEnd().replace(OWN_ANCHOR, '')
  return lines.join('\n')
}

async function processorFor(
  { mdx }: SiteOptions,
  remark: unknown[] = [],
  rehype: unknown[] = [],
  recma: unknown[] = [],
): Promise<Untyped> {
  const {
    remarkPlugins = [],
    rehypePlugins = [],
    recmaPlugins = [],
    ...options
  } = typeof mdx === 'object' ? mdx : {}
  const { createProcessor } = await importPeer('@mdx-js/mdx')
  return createProcessor({
    ...options,
    remarkPlugins: [remarkGfm, ...remark, ...remarkPlugins],
    rehypePlugins: [...rehypePlugins, ...rehype],
    recmaPlugins: [...recmaPlugins, ...recma],
  })
}

export async function checkMdx(
  { path, text }: Source,
  { content = '' }: Parsed,
  plugin: Plugin,
  site: SiteOptions,
): Promise<void> {
  const processor = await processorFor(site)
  const { headings } = /\{:? ?#/.test(content)
    ? await outlinePage({ path, content }, pageOptionsOf(plugin)!)
    : { headings: [] }
  try {
    processor.parse(withoutOwnAnchors(content, headings))
  } catch (thrown) {
    const { reason, message, line, column } = thrown as Node
    const above = placeOf(text(), findFrontMatter(text())?.contentStart ?? 0).line - 1
    // Some messages have their only place in their text, as `(3:1-3:7)`.
    const place = /\((\d+):(\d+)[-)]/.exec(message)
    const cause = String(reason ?? message)
      .replace(/ \(\d+:\d+[-\d:]*\)/g, '')
      .replace(/\.$/, '')
    throw new Fault(
      'PARSE',
      `Invalid MDX: ${cause}.`,
      above + (line ?? Number(place?.[1] ?? 1)),
      column ?? Number(place?.[2] ?? 1),
    )
  }
}

/** GitHub's alerts, with the markup that they have in Markdown. */
function toAlert(quote: Node): void {
  const first = quote.children[0]?.children?.[0]
  const [mark, kind] = /^\[!(note|tip|important|warning|caution)\]\s*(?:\n|$)/i.exec(first?.value ?? '') ?? []
  if (!kind) return
  first.value = first.value.slice(mark!.length)
  quote.data = {
    hName: 'div',
    hProperties: { className: ['markdown-alert', `markdown-alert-${kind.toLowerCase()}`] },
  }
  const title = kind[0]!.toUpperCase() + kind.slice(1).toLowerCase()
  quote.children.unshift({
    type: 'paragraph',
    data: { hProperties: { className: ['markdown-alert-title'] } },
    children: [{ type: 'text', value: title }],
  })
}

function pointNode(node: Node, point: Point): void {
  if (node.type === 'element')
    return void Object.assign(
      node.properties,
      point(node.tagName, (name) => node.properties[name]),
    )
  if (!node.type.startsWith('mdxJsx') || !node.name) return
  const find = (name: string): Node | undefined =>
    node.attributes.find((one: Node) => one.name?.toLowerCase() === name)
  // An expression stands for a value that is there, but is no path.
  const valueOf = (name: string): string | undefined =>
    find(name) && (typeof find(name)!.value === 'string' ? find(name)!.value : '{{')
  for (const [name, value] of Object.entries(point(node.name.toLowerCase(), valueOf))) {
    if (find(name)) find(name)!.value = value
    else node.attributes.push({ type: 'mdxJsxAttribute', name, value })
  }
}

async function highlightAll(
  nodes: readonly Node[],
  themes: NonNullable<PageOptions['highlight']>,
): Promise<void> {
  const blocks = nodes.flatMap((pre) => {
    const [code] = pre.tagName === 'pre' ? pre.children : []
    const name = /^language-(.+)/.exec(code?.properties?.className?.[0] ?? '')?.[1]
    return name ? { pre, text: code.children[0]?.value ?? '', language: languageOf(name) } : []
  })
  if (!themes || blocks.length === 0) return
  const highlight = await loadHighlight(
    themes,
    blocks.map(({ language }) => language),
  )
  for (const { pre, text, language } of blocks)
    Object.assign(pre, highlight(text, language, 'codeToHast')?.children[0])
}

/** Turns each string that a bundler would rewrite into a call of `JSON.parse`. */
function hidePlaceholders(node: Node): void {
  const json = node.type === 'Literal' && typeof node.value === 'string' && JSON.stringify(node.value)
  if (json && json !== withoutPlaceholders(json)) {
    const [object, property] = ['JSON', 'parse'].map((name) => ({ type: 'Identifier', name }))
    const callee = { type: 'MemberExpression', object, property }
    Object.assign(node, {
      type: 'CallExpression',
      callee,
      arguments: [{ type: 'Literal', value: withoutPlaceholders(json) }],
    })
  } else
    for (const [role, child] of Object.entries(node))
      if (role !== 'key' && typeof child === 'object' && child) hidePlaceholders(child)
}

/** A page's module, with the anchors, colours and URLs that it would have as Markdown. */
export async function compileMdx(
  { path, content = '' }: FileRecord,
  options: PageOptions,
  site: SiteOptions,
  point: Point,
  redirect: (specifier: string) => Eventually<string | undefined>,
): Promise<string> {
  const { headings } = await outlinePage({ path, content }, options)
  const anchors = new Map(headings.map(({ line, anchor }) => [line, anchor]))
  const remark = (tree: Node): void => {
    for (const node of nodesOf(tree)) {
      if (node.type === 'blockquote') toAlert(node)
      if (node.type !== 'heading') continue
      node.data = { ...node.data, hProperties: { id: anchors.get(node.position.start.line) } }
      const last = node.children.at(-1)
      if (last?.type === 'text') last.value = last.value.trimEnd()
    }
  }
  const rehype = (tree: Node): Promise<void> => {
    const nodes = nodesOf(tree)
    for (const node of nodes) pointNode(node, point)
    return highlightAll(nodes, options.highlight ?? false)
  }
  async function recma(program: Node): Promise<void> {
    for (const { source } of program.body) {
      const value = /^\.\.?\//.test(source?.value) && (await redirect(source.value))
      if (value) Object.assign(source, { value, raw: undefined })
    }
    hidePlaceholders(program)
  }
  try {
    const processor = await processorFor(site, [() => remark], [() => rehype], [() => recma])
    return String(await processor.process({ path: path.full, value: withoutOwnAnchors(content, headings) }))
  } catch (cause) {
    throw new Error(`Cannot compile ${path.relative}: ${toError(cause).message}`, { cause })
  }
}
