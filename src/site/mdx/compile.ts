import { loadHighlight } from '../../formats/page/highlight.js'
import { loadMath, MATH_CLASS } from '../../formats/page/math.js'
import { SOURCES, type Rewrite, type Rewritten } from '../../formats/page/rewriteUrls.js'
import { kindOfProp } from '../../formats/page/syntax.js'
import type { PageOptions } from '../../formats/page/types.js'
import type { FileRecord } from '../../store/types.js'
import { toError } from '../../util/values.js'
import { markImports, type CompiledMdx, type MdxFormat, type MdxImport } from './imports.js'
import { parserFor, processorFor, type MdxOptions } from './parse.js'
import { isComponent, isJsx, nodesOf, type MdxNode } from './tree.js'

const keyOf = (name: string): string => (name === 'srcset' ? 'srcSet' : name)

function wrapInPicture(node: MdxNode, sources: Rewritten[typeof SOURCES]): void {
  if (!sources?.length) return
  const toSource = (attributes: Record<string, string>): MdxNode => ({
    type: 'element',
    tagName: 'source',
    properties: Object.fromEntries(Object.entries(attributes).map(([name, value]) => [keyOf(name), value])),
    children: [],
  })
  const children = [...sources.map(toSource), { ...node }]
  Object.assign(node, { type: 'element', tagName: 'picture', properties: {}, children, data: undefined })
}

function rewriteNode(node: MdxNode, rewrite: Rewrite): void {
  if (node.type === 'element') {
    const rewritten = rewrite(node.tagName, (one) => node.properties[keyOf(one)])
    for (const [name, value] of Object.entries(rewritten)) node.properties[keyOf(name)] = value
    wrapInPicture(node, rewritten[SOURCES])
  } else if (isJsx(node) && isComponent(node)) {
    for (const prop of node.attributes)
      if (typeof prop.value === 'string' && kindOfProp(prop.name, prop.value))
        prop.value = rewrite('a', () => prop.value).href ?? prop.value
  } else if (isJsx(node)) {
    const find = (name: string): MdxNode | undefined =>
      node.attributes.find((one: MdxNode) => one.name?.toLowerCase() === name)
    // An expression counts as a value that is present, but is not a path.
    const valueOf = (name: string): string | undefined =>
      find(name) && (typeof find(name)!.value === 'string' ? find(name)!.value : '{{')
    const rewritten = rewrite(node.name, valueOf)
    for (const [name, value] of Object.entries(rewritten)) {
      if (find(name)) find(name)!.value = value
      else node.attributes.push({ type: 'mdxJsxAttribute', name: keyOf(name), value })
    }
    wrapInPicture(node, rewritten[SOURCES])
  }
}

async function highlightAll(nodes: readonly MdxNode[], themes: PageOptions['highlight']): Promise<void> {
  const blocks = nodes.flatMap((pre) => {
    const [code] = pre.tagName === 'pre' ? pre.children : []
    const name = /^language-(.+)/.exec(code?.properties?.className?.[0] ?? '')?.[1]
    return name ? { pre, code: code.children[0]?.value ?? '', info: `${name} ${code.data?.meta ?? ''}` } : []
  })
  if (!themes || blocks.length === 0) return
  const highlight = await loadHighlight(themes, blocks)
  for (const block of blocks) {
    const coloured = highlight(block, 'codeToHast')?.children[0]
    if (!coloured) continue
    // What a rehype plugin has set stays.
    const { className = [], ...own } = block.pre.properties
    const { class: classes, ...shikis } = coloured.properties
    Object.assign(block.pre, coloured, {
      properties: { className: [classes, className].flat(), ...shikis, ...own },
    })
  }
}

/** KaTeX gives HTML, which goes in as it is. */
async function typesetAll(nodes: readonly MdxNode[]): Promise<void> {
  for (const node of nodes) {
    const className = node.properties?.className?.join?.(' ')
    if (className !== MATH_CLASS.inline && className !== MATH_CLASS.display) continue
    const html = (await loadMath())(node.children[0]?.value ?? '', className === MATH_CLASS.display)
    const property = {
      type: 'Property',
      kind: 'init',
      key: { type: 'Identifier', name: '__html' },
      value: { type: 'Literal', value: html },
    }
    const estree = {
      type: 'Program',
      body: [
        { type: 'ExpressionStatement', expression: { type: 'ObjectExpression', properties: [property] } },
      ],
    }
    const attributes = [
      { type: 'mdxJsxAttribute', name: 'className', value: className },
      {
        type: 'mdxJsxAttribute',
        name: 'dangerouslySetInnerHTML',
        value: { type: 'mdxJsxAttributeValueExpression', value: '', data: { estree } },
      },
    ]
    Object.assign(node, { type: 'mdxJsxTextElement', name: node.tagName, attributes, children: [] })
  }
}

/** Gives a page its data under the names that Astro and Docusaurus have for it, unless it has declared them. */
function declareFrontMatter(program: MdxNode, content: string, data: unknown): void {
  const declared = program.body
    .flatMap((node: MdxNode) => node.specifiers ?? (node.declaration ?? node).declarations ?? [])
    .map((node: MdxNode) => (node.local ?? node.id).name)
  const isUsed = (name: string): boolean => content.includes(name) && hasIdentifier(program, name)
  for (const name of ['frontmatter', 'frontMatter'].filter((one) => !declared.includes(one) && isUsed(one))) {
    const json = {
      type: 'Literal',
      value: JSON.stringify(data ?? {}, (_key, value) => (typeof value === 'bigint' ? String(value) : value)),
    }
    const init = {
      type: 'CallExpression',
      callee: { type: 'Identifier', name: 'JSON.parse' },
      arguments: [json],
    }
    const declarations = [{ type: 'VariableDeclarator', id: { type: 'Identifier', name }, init }]
    program.body.splice(program.body[0]?.directive ? 1 : 0, 0, {
      type: 'VariableDeclaration',
      kind: 'const',
      declarations,
    })
  }
}

const hasIdentifier = (node: MdxNode, name: string): boolean =>
  node.type === 'Identifier'
    ? node.name === name
    : Object.values(node).some((child) => typeof child === 'object' && child && hasIdentifier(child, name))

/** A page's code, with the anchors, colours and URLs that it would have as Markdown. */
export async function compileMdx(
  { path, data, content = '' }: FileRecord,
  options: PageOptions,
  mdx: MdxOptions,
  rewrite: Rewrite,
  format: MdxFormat,
): Promise<CompiledMdx> {
  let imports: MdxImport[] = []
  async function rehype(tree: MdxNode): Promise<void> {
    const nodes = nodesOf(tree)
    for (const node of nodes) rewriteNode(node, rewrite)
    await highlightAll(nodes, options.highlight)
    if (options.math) await typesetAll(nodes)
  }
  function recma(program: MdxNode): void {
    declareFrontMatter(program, content, data)
    imports = markImports(program, format)
  }
  try {
    const { tree } = await parserFor(mdx, options).take(content)
    const more =
      format === 'function' ? { outputFormat: 'function-body', development: false, jsx: false } : {}
    const processor = await processorFor(mdx, options, { rehype, recma }, more)
    processor.freeze().parser = () => tree
    return { code: String(await processor.process({ path: path.full, value: content })), imports }
  } catch (cause) {
    throw new Error(`Cannot compile ${path.relative}: ${toError(cause).message}`, { cause })
  }
}
