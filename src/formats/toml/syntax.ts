import { getStaticTOMLValue, parseTOML, type AST } from 'toml-eslint-parser'
import type { Syntax } from '../edit/flow.js'
import { lineEnd, lineStart } from '../edit/lines.js'

export type Keys = readonly (string | number)[]

/** A header, or a `key = value`, with its whole lines. */
export interface Statement {
  readonly index: number
  readonly keys: Keys
  /** How many of the keys its header gives. */
  readonly section: number
  readonly start: number
  readonly end: number
  readonly pair?: AST.TOMLKeyValue
  /** Where each of its own keys is written, by depth. */
  readonly places: readonly (AST.Range | undefined)[]
}

export function syntaxOf(node: AST.TOMLContentNode): Syntax {
  const [start, end] = node.range
  if (node.type === 'TOMLArray')
    return { start, end, items: node.elements.map((one) => ({ start: one.range[0], value: syntaxOf(one) })) }
  if (node.type !== 'TOMLInlineTable' || node.body.some(({ key }) => key.keys.length > 1))
    return { start, end }
  const items = node.body.map(({ key, value }) => ({
    start: key.range[0],
    key: { name: getStaticTOMLValue(key)[0]!, end: key.range[1] },
    value: syntaxOf(value),
  }))
  return { start, end, items }
}

export function statementsOf(text: string): Statement[] {
  const statements: Statement[] = []
  function add(section: Keys, key: AST.TOMLKey, pair?: AST.TOMLKeyValue): void {
    const [start, end] = (pair ?? key).range
    const own = key.keys.map(({ range }) => range)
    const keys = pair ? [...section, ...getStaticTOMLValue(pair.key)] : section
    const places = keys.map((name, depth) =>
      typeof name === 'number' || (pair && depth < section.length) ? undefined : own.shift(),
    )
    statements.push({
      places,
      index: statements.length,
      keys,
      section: section.length,
      start: lineStart(text, start!),
      end: lineEnd(text, end!) + 1,
      pair,
    })
  }
  for (const node of parseTOML(text, { tomlVersion: '1.1' }).body[0].body) {
    if (node.type === 'TOMLKeyValue') add([], node.key, node)
    else {
      add(node.resolvedKey, node.key)
      for (const pair of node.body) add(node.resolvedKey, pair.key, pair)
    }
  }
  return statements
}
