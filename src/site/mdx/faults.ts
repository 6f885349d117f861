// Explains how to fix text that is valid Markdown, but that MDX reads as code.

import { Fault } from '../../formats/fault.js'
import type { MdxNode } from './tree.js'

const MATH_REMEDY = 'For a formula, turn on pages({ math: true }). For plain braces, write \\{ and \\}.'

function remedyFor(line: string, column: number, cause: string): string {
  if (line.includes('<!--')) return 'MDX has no HTML comments. Write {/* this */} instead.'
  if (/\$.*[{<].*\$|^\s*\$\$|\\[a-z]+\{/.test(line)) return `${cause}. ${MATH_REMEDY}`
  if (/acorn|expression/.test(cause))
    return 'What is in these braces is not valid JavaScript. For plain braces, write \\{ and \\}.'
  if (/<https?:/.test(line)) return 'MDX has no links in angle brackets. Write the bare URL, or [text](url).'
  return /before name|in name/.test(cause) && line.lastIndexOf('<', column) >= 0
    ? `${cause}. For a plain "<", write \\< instead.`
    : `${cause}.`
}

export function toMdxFault(thrown: unknown, content: string): Fault {
  const { reason, message, line, column } = thrown as MdxNode
  // Some messages have their position only in their text, as `(3:1-3:7)`.
  const place = /\((\d+):(\d+)[-)]/.exec(message)
  const cause = String(reason ?? message)
    .replace(/ \(\d+:\d+[-\d:]*\)| \(note: .*/g, '')
    .replace(/\.$/, '')
  const [row, offset] = [line ?? Number(place?.[1] ?? 1), column ?? Number(place?.[2] ?? 1)]
  const text = content.split('\n')[row - 1] ?? ''
  // An error in an import or an export is an ordinary JavaScript error.
  return new Fault(
    'PARSE',
    `Invalid MDX: ${/import\/export/.test(cause) ? `${cause}.` : remedyFor(text, offset, cause)}`,
    row,
    offset,
  )
}

/** `$x_{i}$` is valid MDX, and throws when it is shown unless the page defines `i`. */
export function checkFormulas(nodes: readonly MdxNode[], content: string): void {
  const code = nodes.flatMap(({ type, value }) => (type === 'mdxjsEsm' ? value : [])).join('\n')
  for (const { type, value, position } of nodes) {
    const name = type === 'mdxTextExpression' && /^\s*([a-z]\w*)(?:\s*[-+=,]\s*\w+)*\s*$/i.exec(value)?.[1]
    if (!name || name === 'props' || name in globalThis || new RegExp(`\\b${name}\\b`).test(code)) continue
    const { offset, line, column } = position.start
    const start = content.lastIndexOf('\n\n', offset) + 1
    const end = (content.indexOf('\n\n', offset) + 1 || content.length + 1) - 1
    if (
      /\$[^$]*(?:[_^}]|\\[a-z]+)$/i.test(content.slice(start, offset)) &&
      content.slice(offset, end).includes('$')
    )
      throw new Fault(
        'PARSE',
        `Invalid MDX: {${value}} is JavaScript here, and "${name}" is not defined. ${MATH_REMEDY}`,
        line,
        column,
      )
  }
}
