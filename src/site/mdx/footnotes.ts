import { element, nodesOf, textNode, type MdxNode } from './tree.js'

/** Gives footnotes the markup and the ids that they have in Markdown. */
export function numberFootnotes(tree: MdxNode): void {
  const definitions = new Map<string, MdxNode>()
  for (const parent of nodesOf(tree)) {
    const own = parent.children?.filter(({ type }: MdxNode) => type === 'footnoteDefinition') ?? []
    for (const node of own) if (!definitions.has(node.identifier)) definitions.set(node.identifier, node)
    if (own.length > 0) parent.children = parent.children.filter((node: MdxNode) => !own.includes(node))
  }
  /** By definition, in the order of first use: the names of its references. */
  const used = new Map<MdxNode, string[]>()
  function numberIn(part: MdxNode): void {
    for (const node of nodesOf(part).filter(({ type }) => type === 'footnoteReference')) {
      const definition = definitions.get(node.identifier)!
      const names = used.get(definition) ?? []
      const number = names[0] ?? String(used.size + 1)
      const name = names.length > 0 ? `${number}:${names.length}` : number
      used.set(definition, [...names, name])
      const link = element('a', { href: `#footnote${number}` }, [textNode(`[${name}]`)])
      const anchor = element('a', { className: ['footnote-anchor'], id: `footnote-ref${name}` })
      Object.assign(node, element('sup', { className: ['footnote-ref'] }, [link, anchor]))
    }
  }
  numberIn(tree)
  for (const definition of used.keys()) numberIn(definition)
  if (used.size === 0) return

  const items = Array.from(used, ([{ children }, names]) => {
    const back = names.flatMap((name) => [
      textNode(' '),
      element('a', { href: `#footnote-ref${name}`, className: ['footnote-backref'] }, [textNode('↩︎')]),
    ])
    ;(children.at(-1)?.type === 'paragraph' ? children.at(-1).children : children).push(...back)
    return element('li', { id: `footnote${names[0]}`, className: ['footnote-item'] }, children)
  })
  tree.children.push(
    element('hr', { className: ['footnotes-sep'] }),
    element('section', { className: ['footnotes'] }, [
      element('ol', { className: ['footnotes-list'] }, items),
    ]),
  )
}
