import { lineEnd, lineStart, reindent } from '../edit/lines.js'
import { isBlock, YamlScanner, type YamlEntry } from './syntax.js'

/** A value as it follows its `key:` or its `-`. */
export interface Tail {
  /** Its anchor, its tag and its text up to a comment, each after a space. */
  readonly head: string
  readonly comment: string
  /** The whole lines below. */
  readonly lines: string
}

export function joinTail(mark: YamlEntry['mark'], { head, comment, lines }: Tail): string {
  const isCompact = mark === '-' && !head && !comment && /^ *[^\s#]/.test(lines)
  return isCompact ? ` ${lines.trimStart()}` : `${head}${comment}\n${lines}`
}

/** Indents what followed the mark of `old` for an entry at `indent`, with any block below it at `below`. */
export function moveTail(text: string, old: YamlEntry, indent: string, below: string): Tail {
  const start = `${' '.repeat(old.column)}${old.mark === '-' ? '-' : 'k:'}`
  // As the value of a key, a document's block would have to be indented.
  const whole = start + (old.mark === '---' ? reindent(text, '', ' ') : text)
  const scanner = new YamlScanner(whole, String)
  const { node } = scanner.entriesOf(scanner.documents()[0]!.node)[0]!
  const opensWithDash = isBlock(node) && node.start < lineEnd(whole, 0)
  const column = ' '.repeat(node.start - lineStart(whole, node.start))
  const move = (part: string): string =>
    isBlock(node) ? reindent(part, column, below) : reindent(part, ' '.repeat(old.column), indent)
  if (opensWithDash) return { head: '', comment: '', lines: below + move(whole.slice(node.start)) }

  const headEnd = isBlock(node) || node.kind === 'literal' || node.kind === 'empty' ? start.length : node.end
  const [, rest, comment = ''] = /^(.*?)([ \t]+#.*)?$/m.exec(whole.slice(headEnd, lineEnd(whole, headEnd)))!
  return {
    head: move(whole.slice(start.length, headEnd)).replace(/^[ \t]+/, ' ') + rest!.trimEnd(),
    comment,
    lines: move(whole.slice(lineEnd(whole, headEnd))).slice(1),
  }
}
