// Mistakes that come with text copied from a web page or a chat, in any data format.

import { faultAt, type Fault } from './fault.js'

export const CODE_FENCE = /^\s*(?:```|~~~)[\w-]* *\n/

export const fenceFault = (text: string): Fault =>
  faultAt(
    'PARSE',
    'The data is still inside a Markdown code fence. Remove its first and last lines, with the backticks.',
    text,
    text.search(/\S/),
  )

export const spaceFault = (text: string, at: number): Fault =>
  faultAt(
    'PARSE',
    'This is a no-break space (U+00A0), which only looks like a space. Type a plain one.',
    text,
    at,
  )

/** Replaces a parser's error with a clearer one, if such a mistake is at its position. */
export function explained(fault: Fault, text: string): Fault {
  if (fault.code !== 'PARSE') return fault
  if (CODE_FENCE.test(text.slice(0, 200))) return fenceFault(text)
  let start = 0
  for (let line = 1; line < (fault.line ?? 1); line++) start = text.indexOf('\n', start) + 1
  const at = start + (fault.column ?? 1) - 1
  const space = [at, at - 1, at + 1].find((one) => text[one] === '\xa0')
  if (space !== undefined) return spaceFault(text, space)
  if (!/[“”„‘’]/.test(text[at] ?? '')) return fault
  return faultAt(
    'PARSE',
    `The curly quote ${text[at]} does not work as a quote here. Type a straight one: "`,
    text,
    at,
  )
}
