// Finds comments, anchors and aliases in YAML.

import type { FlowScanner, Syntax } from '../edit/flowSyntax.js'
import { lineEnd, type Region } from '../edit/lines.js'
import { applySplices } from '../splice.js'
import { isBlock, YamlScanner, type YamlEntry } from './syntax.js'

/** Every entry of a text that passes a test. */
export function entriesIn(
  text: string,
  test: (entry: YamlEntry) => unknown,
): { found: YamlEntry[]; scanner: YamlScanner } {
  const found: YamlEntry[] = []
  const scanner = new YamlScanner(text, String, (entry) => test(entry) && found.push(entry))
  scanner.documents()
  return { found, scanner }
}

/** Finds the tokens that start with `mark`, except inside keys and scalars, where it means nothing. */
function outsideScalars(
  text: string,
  mark: string,
  expression: RegExp,
  inFlow: (scanner: FlowScanner, node: Syntax) => Region[],
): Region[] {
  const holds = ({ start, end }: Syntax): boolean => text.slice(start, end).includes(mark)
  const { found, scanner } = entriesIn(
    text,
    ({ key, node }) => (key && holds(key)) || (!isBlock(node) && holds(node)),
  )
  const regions: Region[] = []
  let at = 0
  const values = found.flatMap(({ key, node }): (Syntax & { kind?: string })[] => [
    ...(key ? [key] : []),
    ...(isBlock(node) ? [] : [node]),
  ])
  for (const value of [
    ...values.sort((a, b) => a.start - b.start),
    { start: text.length, end: text.length },
  ]) {
    // A literal's first line may end in a comment.
    const start = value.kind === 'literal' ? lineEnd(text, value.start) : value.start
    for (const { 0: token, index } of text.slice(at, start).matchAll(expression))
      if (token[0] === mark) regions.push([at + index, at + index + token.length])
    if (value.kind === 'flow') for (const region of inFlow(scanner.flow, value)) regions.push(region)
    at = value.end
  }
  return regions
}

export const commentsInYaml = (text: string): Region[] =>
  outsideScalars(text, '#', /#.*/g, (scanner, { start, end }) => scanner.comments(start, end))

/** The names in the value of a `<<`. */
export const aliasesIn = (text: string): string[] => text.match(/(?<=\*)[^\s,[\]{}]+/g) ?? []

/** A copy of a value must not define its anchors again: other readers refuse that. `text` is what follows a `-`. */
export function withoutAnchors(text: string): string {
  if (!text.includes('&')) return text
  const whole = `-${text}\n`
  const inFlow = (_scanner: FlowScanner, { start, end }: Syntax): Region[] =>
    [...whole.slice(start, end).matchAll(/"[^"]*"|'[^']*'|(?<=[[{,:]\s*)&[^\s,[\]{}]+ */g)]
      .filter(([token]) => token[0] === '&')
      .map(({ 0: token, index }) => [start + index, start + index + token.length])
  const anchors = outsideScalars(whole, '&', /#.*|&\S+ ?/g, inFlow)
  return applySplices(
    whole,
    anchors.map(([start, end]) => [whole[end] === '\n' ? start - 1 : start, end, '']),
  ).slice(1, -1)
}
