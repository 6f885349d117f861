import remarkGfm from 'remark-gfm'
import type { SiteOptions } from '../../config/defineConfig.js'
import { Fault } from '../../formats/fault.js'
import { importPeer } from '../../formats/optionalPeer.js'
import { outlinePage } from '../../formats/page/features.js'
import { languageOf, loadHighlight } from '../../formats/page/highlight.js'
import { OWN_ANCHOR } from '../../formats/page/markdown/headings.js'
import type { Rewrite } from '../../formats/page/rewriteUrls.js'
import type { FlatHeading, PageOptions, Part } from '../../formats/page/types.js'
import type { FileRecord, Untyped } from '../../store/types.js'
import { toError } from '../../store/values.js'
import { markImports, type CompiledMdx, type MdxFormat, type MdxImport } from './imports.js'

/** A node of Markdown's or HTML's syntax tree. */
type Node = Record<string, Untyped>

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
  more: object = {},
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
    ...more,
    remarkPlugins: [remarkGfm, ...remark, ...remarkPlugins],
    rehypePlugins: [...rehypePlugins, ...rehype],
    recmaPlugins: [...recmaPlugins, ...recma],
  })
}

/** Makes a syntax error in MDX that file's own error, with its line. Gives what the page imports. */
export async function checkMdx(
  part: Part,
  firstLine: number,
  options: PageOptions,
  site: SiteOptions,
): Promise<string[]> {
  const { content } = part
  const processor = await processorFor(site)
  const { headings } = /\{:? ?#/.test(content) ? await outlinePage(part, options) : { headings: [] }
  try {
    const { children } = processor.parse(withoutOwnAnchors(content, headings))
    return children
      .flatMap((node: Node) => node.data?.estree.body ?? [])
      .flatMap(({ source }: Node) => source?.value ?? [])
  } catch (thrown) {
    const { reason, message, line, column } = thrown as Node
    // Some messages have their only place in their text, as `(3:1-3:7)`.
    const place = /\((\d+):(\d+)[-)]/.exec(message)
    const cause = String(reason ?? message)
      .replace(/ \(\d+:\d+[-\d:]*\)/g, '')
      .replace(/\.$/, '')
    throw new Fault(
      'PARSE',
      `Invalid MDX: ${cause}.`,
      firstLine - 1 + (line ?? Number(place?.[1] ?? 1)),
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

function rewriteNode(node: Node, rewrite: Rewrite): void {
  if (node.type === 'element')
    return void Object.assign(
      node.properties,
      rewrite(node.tagName, (name) => node.properties[name]),
    )
  if (!node.type.startsWith('mdxJsx') || !node.name) return
  const find = (name: string): Node | undefined =>
    node.attributes.find((one: Node) => one.name?.toLowerCase() === name)
  // An expression stands for a value that is there, but is no path.
  const valueOf = (name: string): string | undefined =>
    find(name) && (typeof find(name)!.value === 'string' ? find(name)!.value : '{{')
  for (const [name, value] of Object.entries(rewrite(node.name.toLowerCase(), valueOf))) {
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

/** A page's module, with the anchors, colours and URLs that it would have as Markdown. */
export async function compileMdx(
  { path, content = '' }: FileRecord,
  options: PageOptions,
  site: SiteOptions,
  rewrite: Rewrite,
  format: MdxFormat,
): Promise<CompiledMdx> {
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
    for (const node of nodes) rewriteNode(node, rewrite)
    return highlightAll(nodes, options.highlight ?? false)
  }
  let imports: MdxImport[] = []
  const recma = (program: Node): void => void (imports = markImports(program, format))
  try {
    const processor = await processorFor(
      site,
      [() => remark],
      [() => rehype],
      [() => recma],
      format === 'function' ? { outputFormat: 'function-body', development: false, jsx: false } : {},
    )
    const code = String(
      await processor.process({ path: path.full, value: withoutOwnAnchors(content, headings) }),
    )
    return { code, imports }
  } catch (cause) {
    throw new Error(`Cannot compile ${path.relative}: ${toError(cause).message}`, { cause })
  }
}
