import { createHash } from 'node:crypto'
import { isPlain, type Plain } from '../util/values.js'

/** A type, and the aliases that it needs. Equal objects get one alias, marked by its content until it gets a name. */
export interface Inferred {
  readonly text: string
  readonly aliases: ReadonlyMap<string, { readonly text: string; readonly key: string }>
}

/** The compiler gives up on much deeper types. */
const DEEPEST = 40

/** A name or a path as a string literal in generated code. */
export const literal = (text: string): string =>
  JSON.stringify(text).replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`)

/** The type that fits all of these values. A key that only some objects have is optional. */
export function inferType(values: readonly unknown[]): Inferred {
  const aliases = new Map<string, { text: string; key: string }>()

  function union(all: readonly unknown[], depth: number, key: string): string {
    if (all.length === 0 || depth > DEEPEST) return 'any'
    const parts = new Set<string>()
    const objects: Plain[] = []
    const arrays: unknown[][] = []
    for (const value of all) {
      if (Array.isArray(value)) arrays.push(value)
      else if (isPlain(value)) objects.push(value)
      else if (value instanceof Date) parts.add('Date')
      else if (value === null) parts.add('null')
      else parts.add(typeof value === 'object' || typeof value === 'function' ? 'any' : typeof value)
    }
    if (arrays.length > 0) parts.add(`ReadonlyArray<${union(arrays.flat(), depth + 1, key)}>`)
    if (objects.length > 0) parts.add(merge(objects, depth, key))
    return [...parts].sort().join(' | ')
  }

  function merge(objects: readonly Plain[], depth: number, under: string): string {
    const fields = new Map<string, unknown[]>()
    for (const object of objects) {
      for (const key of Object.keys(object)) {
        if (!fields.has(key)) fields.set(key, [])
        fields.get(key)!.push(object[key])
      }
    }
    const lines = [...fields].map(
      ([key, all]) =>
        `readonly ${literal(key)}${all.length < objects.length ? '?' : ''}: ${union(all, depth + 1, key)}`,
    )
    const text = `{ ${lines.join('; ')} }`
    const name = `\0${createHash('sha1').update(text).digest('hex').slice(0, 16)}\0`
    if (!aliases.has(name)) aliases.set(name, { text, key: under })
    return name
  }

  return { text: union(values, 0, ''), aliases }
}

/** The type of any text with this start and this end. */
export function template(start: string, end: string): string {
  const escape = (text: string): string => literal(text).slice(1, -1).replace(/[`$]/g, '\\$&')
  return `\`${escape(start)}\${string}${escape(end)}\``
}
