import { literal } from '../../typegen/inferType.js'
import type { Untyped } from '../../util/untyped.js'
import { withoutPlaceholders } from '../browserOptions.js'

/** A `module` is for a bundler. A `function` is the body of an async one, which gets the JSX runtime and `_load`. */
export type MdxFormat = 'module' | 'function'

export interface MdxImport {
  readonly specifier: string
  /** The names that it takes, each with its local one. Undefined for a whole module. */
  readonly names?: readonly (readonly [imported: string, local: string])[] | undefined
}

/** A page's code, with a mark in place of each specifier, so that it can be kept when only those change. */
export interface CompiledMdx {
  readonly code: string
  readonly imports: readonly MdxImport[]
}

/** A node of JavaScript's syntax tree. */
type Node = Record<string, Untyped>

const MARK = `import-${Math.random().toString(36).slice(2)}-`

/** Puts a mark in place of each import's specifier, and hides the strings that a bundler would rewrite. */
export function markImports(program: Node, format: MdxFormat): MdxImport[] {
  const imports: MdxImport[] = []
  const mark = (found: MdxImport): Node => ({ type: 'Literal', value: MARK + (imports.push(found) - 1) })
  const call = (callee: string, argument: Node): Node => ({
    type: 'CallExpression',
    callee: { type: 'Identifier', name: callee },
    arguments: [argument],
  })

  function visit(node: Node): void {
    const json = node.type === 'Literal' && typeof node.value === 'string' && JSON.stringify(node.value)
    // MDX wraps the specifiers of a function body in a call of its own.
    const specifier: unknown = (node.source?.arguments?.[0] ?? node.source)?.value
    if (json && json !== withoutPlaceholders(json)) {
      Object.assign(node, call('JSON.parse', { type: 'Literal', value: withoutPlaceholders(json) }))
    } else if (typeof specifier !== 'string') {
      for (const [role, child] of Object.entries(node))
        if (role !== 'key' && typeof child === 'object' && child) visit(child)
    } else if (format === 'function') {
      Object.assign(node, call('_load', mark({ specifier })))
    } else {
      const isNamed =
        node.type === 'ImportDeclaration' &&
        node.specifiers.every(({ type }: Node) => type !== 'ImportNamespaceSpecifier')
      const names = isNamed
        ? node.specifiers.map(({ imported, local }: Node) => [imported?.name ?? 'default', local.name])
        : undefined
      node.source = mark({ specifier, names })
    }
  }
  visit(program)
  return imports
}

/** The code, with these specifiers for its imports. */
export const withSpecifiers = ({ code }: CompiledMdx, specifiers: readonly string[]): string =>
  code.replace(new RegExp(`"${MARK}(\\d+)"`, 'g'), (_mark, index: string) =>
    literal(specifiers[Number(index)]!),
  )
