import type { FileError, Slot } from '../../store/types.js'
import { setOwn } from '../../util/values.js'
import { shiftFault, Fault, shiftWarnings } from '../fault.js'
import type { Limits } from '../limits.js'
import { splitFrontMatter } from './frontMatter.js'

const FENCE = /^(?:---|\+\+\+)[ \t]*(?:(?<=[ \t])#.*)?$/
const CODE_BLOCK = /^ {0,3}(`{3,}|~{3,})/
const NAME = /^slot[ \t]*[:=]/

/** The lines on which a block with a `slot` field opens, outside code blocks. */
export function findSlots(lines: readonly string[]): number[] {
  const starts: number[] = []
  let code: string | undefined
  for (let at = 0; at < lines.length; at++) {
    const marks = CODE_BLOCK.exec(lines[at]!)?.[1]
    if (marks && (!code || marks.startsWith(code))) code = code ? undefined : marks
    if (code || !FENCE.test(lines[at]!)) continue
    let end = at + 1
    while (end < lines.length && !FENCE.test(lines[end]!)) end++
    const block = lines.slice(at + 1, end)
    if (!block.some((line) => NAME.test(line)) || block.some((line) => /^(?:```|~~~)/.test(line))) continue
    starts.push(at)
    at = end
  }
  return starts
}

/** Cuts the slots off a page's content, which begins on `firstLine` of its file. */
export async function splitSlots(
  content: string,
  firstLine: number,
  limits: Limits,
): Promise<{
  content: string
  slots: Record<string, Slot>
  slotLines: Record<string, number>
  warnings: FileError[]
}> {
  const lines = content.split('\n')
  const starts = findSlots(lines)
  const between = (from: number, to?: number): string =>
    lines.slice(from, to).join('\n') + (to !== undefined && to > from ? '\n' : '')
  const slots: Record<string, Slot> = {}
  const slotLines: Record<string, number> = {}
  const warnings: FileError[] = []
  for (const [index, start] of starts.entries()) {
    try {
      const text = between(start, starts[index + 1])
      const page = await splitFrontMatter(text, limits)
      const { slot: name, ...data } = page.data
      if (typeof name !== 'string' || name === '')
        throw new Fault('PARSE', 'A slot needs a name, such as "slot: aside".')
      if (Object.hasOwn(slots, name)) throw new Fault('PARSE', `There are two slots named "${name}".`)
      warnings.push(...shiftWarnings(firstLine - 1 + start, page.warnings))
      setOwn(slots, name, { data, content: page.content })
      setOwn(
        slotLines,
        name,
        firstLine + start + text.slice(0, text.length - page.content.length).split('\n').length - 1,
      )
    } catch (thrown) {
      throw shiftFault(firstLine - 1 + start, thrown)
    }
  }
  return { content: between(0, starts[0]), slots, slotLines, warnings }
}
