import json5 from 'json5'
import { DOUBLE_QUOTED, FlowScanner, type Grammar, type Syntax } from '../edit/flowSyntax.js'
import { lineEnd, lineStart, type Region } from '../edit/lines.js'
import { byPlace, flowLocator, type Locate } from '../edit/located.js'

/** JSON5's, which also fits JSON. */
const GRAMMAR: Grammar = {
  comment: String.raw`//.*|/\*[^]*?\*/`,
  scalar: String.raw`${DOUBLE_QUOTED}|'[^'\\]*(?:\\[^][^'\\]*)*'|[^\s,:[\]{}/"']+`,
  nameOf: (key) =>
    key.includes('\\')
      ? Object.keys(json5.parse(`{${key}:0}`))[0]!
      : /^["']/.test(key)
        ? key.slice(1, -1)
        : key,
}

export const commentsIn = (text: string): Region[] => new FlowScanner(text, GRAMMAR).comments()

/** A JSON text, and where each of its values is. */
export function jsonSource(text: string): { scanner: FlowScanner; node: Syntax; locate: Locate } {
  const scanner = new FlowScanner(text, GRAMMAR)
  const node = scanner.valueAt(scanner.skipGap(0))
  const locate: Locate = byPlace((place) =>
    place.parent
      ? inBrackets(place)
      : { regions: [[node.start, node.end]], above: [], beside: '', flow: node },
  )
  const inBrackets = flowLocator(scanner, locate)
  return { scanner, node, locate }
}

/** The same for JSON Lines, with the region of each row. */
export function jsonLinesSource(text: string): {
  scanner: FlowScanner
  regions: Region[]
  nodeAt(index: number): Syntax
  locate: Locate
} {
  const scanner = new FlowScanner(text, GRAMMAR)
  const regions: Region[] = []
  for (let at = scanner.skipGap(0); at < text.length; at = scanner.skipGap(regions.at(-1)![1]))
    regions.push([lineStart(text, at), lineEnd(text, at) + 1])
  const nodeAt = (index: number): Syntax => scanner.valueAt(scanner.skipGap(regions[index]![0]))
  const locate: Locate = byPlace((place) => {
    if (place.depth !== 1) return place.parent && inBrackets(place)
    const index = place.key as number
    return { regions: [regions[index]!], above: [], beside: '', flow: nodeAt(index) }
  })
  const inBrackets = flowLocator(scanner, locate)
  return { scanner, regions, nodeAt, locate }
}
