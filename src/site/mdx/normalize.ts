// Turns the nodes of `syntax.ts` into ordinary ones, with the markup that they have in Markdown.

import { anchorMaker } from '../../formats/page/anchors.js'
import { MATH_CLASS } from '../../formats/page/math.js'
import {
  BOX_TITLE,
  boxOf,
  CALLOUT,
  idIn,
  idInComment,
  isForHeading,
  readDirective,
  readWikiLink,
  strayCloser,
  texOf,
  WIKI_LINK,
  type Box,
} from '../../formats/page/syntax.js'
import type { FlatHeading, Outline, PageOptions } from '../../formats/page/types.js'
import type { FileError } from '../../store/types.js'
import { numberFootnotes } from './footnotes.js'
import { commentIn, element, lineOf, nodesOf, textNode, type MdxNode } from './tree.js'

const GITHUB_ALERT = /^\[!(note|tip|important|warning|caution)\]()[ \t]*(?=\n|$)/i

function toBox(box: Box, title: MdxNode[], position: unknown): MdxNode {
  const heading = title.length > 0 ? title : box.usualTitle ? [textNode(box.usualTitle)] : []
  const children = heading.length > 0 ? [element(box.titleTag, { className: [BOX_TITLE] }, heading)] : []
  return {
    ...element(box.tag, { className: box.className.split(' '), open: box.isOpen || undefined }, children),
    position,
  }
}

const HOLDS_CLOSER = /^(?:list|blockquote)/

/** Removes a closing `:::` from the end of a list or a quote, to where Prettier moves it, unless it is their own. */
function takeCloser({ children = [] }: MdxNode): boolean {
  const last = children.at(-1)
  if (HOLDS_CLOSER.test(last?.type)) return takeCloser(last)
  const lines = children.filter(({ type }: MdxNode) => type === 'directiveLine')
  const closers = lines.filter(({ written }: MdxNode) => !readDirective(written)!.name)
  return last && last === closers.at(-1) && closers.length * 2 > lines.length && children.pop()
}

/** Puts what lies between a directive's two lines inside it. One that is left open ends with its parent. */
function nestDirectives(parent: MdxNode, warnings: FileError[]): void {
  const open: MdxNode[] = [{ children: [] }]
  for (const node of parent.children) {
    const line = node.type === 'directiveLine' ? readDirective(node.written)! : undefined
    const box = line?.name ? toBox(boxOf(line.name), node.children, node.position) : undefined
    if (box || !line) open.at(-1)!.children.push(box ?? node)
    if (box) open.push(box)
    else if (HOLDS_CLOSER.test(node.type)) while (open.length > 1 && takeCloser(node)) open.pop()
    else if (line && open.length > 1) open.pop()
    else if (line) warnings.push(strayCloser(lineOf(node)))
  }
  parent.children = open[0]!.children
}

function toCallout(quote: MdxNode, { directives }: PageOptions): void {
  const [paragraph, ...rest] = quote.children
  const first = paragraph?.type === 'paragraph' && paragraph.children[0]
  const [mark, kind, fold] =
    (first?.type === 'text' && (directives ? CALLOUT : GITHUB_ALERT).exec(first.value)) || []
  if (!kind || (!directives && first.value === mark && paragraph.children.length > 1)) return
  first.value = first.value.slice(mark!.length)
  const inline: MdxNode[] = paragraph.children
  const at = inline.findIndex(
    ({ type, value }) => type === 'break' || (type === 'text' && value.includes('\n')),
  )
  const [before = '', ...after] = inline[at]?.value?.split('\n') ?? []
  const hasText = ({ type, value }: MdxNode): boolean => type !== 'text' || value !== ''
  const title = (at < 0 ? inline : [...inline.slice(0, at), textNode(before.trimEnd())]).filter(hasText)
  const body = at < 0 ? [] : [textNode(after.join('\n')), ...inline.slice(at + 1)].filter(hasText)
  Object.assign(quote, toBox(boxOf(kind, fold), title, quote.position))
  quote.children.push(...(body.length > 0 ? [{ ...paragraph, children: body }] : []), ...rest)
}

function toLink({ written }: MdxNode): MdxNode {
  const [, bang, inside] = WIKI_LINK.exec(written)!
  const { url, label, image } = readWikiLink(bang === '!', inside!)!
  // As a property, the URL is not percent-encoded.
  return image
    ? { type: 'image', url, alt: label, data: { hProperties: { src: url, ...image } } }
    : { type: 'link', url, children: [textNode(label)], data: { hProperties: { href: url } } }
}

function toFormula({ type, written, value, meta }: MdxNode): MdxNode {
  const [tex, kind] =
    type === 'inlineTex'
      ? [texOf(written.slice(1, -1)), 'inline' as const]
      : [`${meta ?? ''}\n${value}`.trim(), 'display' as const]
  const formula = element(
    type === 'math' || type === 'code' ? 'div' : 'span',
    { className: MATH_CLASS[kind].split(' ') },
    [textNode(tex)],
  )
  return { ...formula, value: undefined }
}

const textOf = (node: MdxNode): string =>
  node.type === 'image'
    ? (node.alt ?? '')
    : (node.children?.map(textOf).join('') ?? (/^(?:text|inlineCode)$/.test(node.type) ? node.value : ''))

/** Gives each heading its `id`. */
function anchorHeadings(nodes: readonly MdxNode[]): FlatHeading[] {
  const found = nodes.filter(({ type }) => type === 'heading')
  const chosen = found.map(({ children }) => {
    const last = children.length > 1 ? children.at(-1) : {}
    const id = last.type === 'attributes' ? idIn(last.written) : idInComment(commentIn(last) ?? '')
    if (id || (last.type === 'attributes' && isForHeading(last.written))) children.pop()
    if (children.at(-1)?.type === 'text') children.at(-1).value = children.at(-1).value.trimEnd()
    return id
  })
  const makeAnchor = anchorMaker(chosen.filter((id) => id !== undefined))
  return found.map((node, i) => {
    const text = textOf(node).replaceAll('\n', ' ').trim()
    const anchor = chosen[i] ?? makeAnchor(text)
    node.data = { ...node.data, hProperties: { id: anchor } }
    return { level: node.depth, text, anchor }
  })
}

export function normalize(tree: MdxNode, options: PageOptions): Pick<Outline, 'headings' | 'warnings'> {
  const warnings: FileError[] = []
  for (const node of nodesOf(tree)) {
    if (node.children?.some(({ type }: MdxNode) => type === 'directiveLine')) nestDirectives(node, warnings)
    if (node.type === 'blockquote') toCallout(node, options)
    if (node.type === 'wikiLink') Object.assign(node, { children: undefined }, toLink(node))
    if (
      options.math &&
      (['inlineTex', 'inlineMath', 'math'].includes(node.type) ||
        (node.type === 'code' && node.lang === 'math'))
    )
      Object.assign(node, toFormula(node))
  }
  const headings = anchorHeadings(nodesOf(tree))
  for (const node of nodesOf(tree))
    if (node.type === 'attributes') Object.assign(node, textNode(node.written), { children: undefined })
  numberFootnotes(tree)
  return { headings, warnings }
}
