import { Fault } from '../fault.js'
import { pastLimit, type Limits } from '../limits.js'

/** What a node costs in JSON besides its text, roughly. */
export const NODE_CHARS = 8

/** Aliases share objects, so the size of the written data is summed without writing it. */
export function checkAliases(data: unknown, sourceLength: number, limits: Limits): void {
  const sizes = new Map<object, number>()
  let added = 0
  let ownText = 0
  function measure(value: unknown, depth: number): number {
    if (typeof value === 'string') ownText += value.length
    if (typeof value !== 'object' || value === null)
      return NODE_CHARS + (typeof value === 'string' ? value.length : 0)
    const known = sizes.get(value)
    if (known === -1) throw new Fault('PARSE', 'Invalid YAML: an alias refers to the value that contains it.')
    if (known !== undefined) {
      added += known
      return known
    }
    if (depth > limits.depth) throw pastLimit(limits, 'depth')
    sizes.set(value, -1)
    let size = NODE_CHARS
    if (Array.isArray(value)) for (const item of value) size += measure(item, depth + 1)
    else for (const [key, item] of Object.entries(value)) size += measure(key, 0) + measure(item, depth + 1)
    sizes.set(value, size)
    return size
  }
  measure(data, 0)
  // An aliased string has no identity to tell it by, but it shows as more text than the file has.
  if (added + Math.max(0, ownText - sourceLength) > limits.aliasChars) throw pastLimit(limits, 'aliasChars')
}
