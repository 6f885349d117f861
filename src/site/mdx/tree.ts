import type { Untyped } from '../../util/untyped.js'

/** A node of Markdown's or HTML's syntax tree. */
export type MdxNode = Record<string, Untyped>

export function nodesOf(node: MdxNode, all: MdxNode[] = []): MdxNode[] {
  all.push(node)
  for (const child of node.children ?? []) nodesOf(child, all)
  return all
}

export const lineOf = (node: MdxNode): number => node.position?.start.line ?? 1

export const textNode = (value: string): MdxNode => ({ type: 'text', value })

/** A node of Markdown's tree that becomes this element. */
export const element = (hName: string, hProperties: object, children: MdxNode[] = []): MdxNode => ({
  type: 'element',
  data: { hName, hProperties },
  children,
})

/** The inside of a comment in braces; undefined for any other node. */
export const commentIn = ({ type, value }: MdxNode): string | undefined =>
  /^mdx\w+Expression$/.test(type) ? /^\s*\/\*([^]*?)\*\/\s*$/.exec(value)?.[1] : undefined

export const isJsx = ({ type }: MdxNode): boolean =>
  type === 'mdxJsxFlowElement' || type === 'mdxJsxTextElement'

export const isComponent = ({ name }: MdxNode): boolean => !/^[a-z][^.]*$/.test(name ?? '')

/** A JSX element's attributes that are plain text. */
export const textProps = ({ attributes }: MdxNode): [name: string, value: string][] =>
  attributes.flatMap(({ name, value }: MdxNode) => (typeof value === 'string' ? [[name, value]] : []))
