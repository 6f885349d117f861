import type { MarkdownIt, StateBlock, StateCore, Token } from 'markdown-it'
import {
  BOX_TITLE,
  boxOf,
  CALLOUT,
  readDirective,
  strayCloser,
  type Box,
  type DirectiveLine,
} from '../syntax.js'
import { lineAt } from './comments.js'
import type { MarkdownEnv } from './env.js'

/** The tokens that open a box and give its title. */
function openingOf({ Token }: StateCore, box: Box, title: string, map: Token['map']): Token[] {
  const token = (type: string, tag: string, nesting: Token['nesting'], more?: object): Token =>
    Object.assign(new Token(type, tag, nesting), { block: true, map }, more)
  const attrs = [['class', box.className], ...(box.isOpen ? [['open', '']] : [])]
  const content = title || box.usualTitle
  const heading = [
    token('box_title_open', box.titleTag, 1, { attrs: [['class', BOX_TITLE]] }),
    token('inline', '', 0, { content, children: [] }),
    token('box_title_close', box.titleTag, -1),
  ]
  return [token('box_open', box.tag, 1, { attrs }), ...(content ? heading : [])]
}

/** Each `:::` line is a token of its own. Pairing them afterwards takes one pass, and leaves those in code alone. */
function directiveLine(state: StateBlock, line: number, _end: number, silent: boolean): boolean {
  if (
    state.sCount[line]! - state.blkIndent >= 4 ||
    state.src[state.bMarks[line]! + state.tShift[line]!] !== ':'
  )
    return false
  const text = lineAt(state, line)
  const meta = readDirective(text)
  if (!meta || silent) return Boolean(meta)
  Object.assign(state.push('directive', '', 0), { meta, content: text, map: [line, line + 1] })
  state.line = line + 1
  return true
}

/** Whether a token is the last of a block at this level. Prettier moves a closing `:::` into the list or quote above it. */
function endsBlock(tokens: readonly Token[], at: number, level: number): boolean {
  while (tokens[++at]?.nesting === -1) if (tokens[at]!.level === level) return true
  return false
}

/** Under a task's checkbox, it is indented too far to be a line of its own. */
const CLOSER_IN_TEXT = /\n[ \t]*:{3,}$/

function toBoxes(state: StateCore): void {
  const { tokens, Token } = state
  const result: Token[] = []
  const closing = (tag: string): Token => Object.assign(new Token('box_close', tag, -1), { block: true })
  /** The directives that are open, and the callouts, each with its depth among the other blocks. */
  const open: { tag: string; level: number; isCallout: boolean; isEnding?: boolean }[] = []
  /** Takes a closer inside a block as the end of the directive around that block, if it can be. */
  function endLater(at: number): boolean {
    const last = open.findLast(({ isCallout }) => !isCallout)
    if (!last || !endsBlock(tokens, at, last.level)) return false
    last.isEnding = true
    return true
  }
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i]!
    const { type, level, map } = token
    // One that is left open ends with the block around it.
    while (open.length > 0 && level < open.at(-1)!.level) result.push(closing(open.pop()!.tag))
    const inner = open.at(-1)?.level === level ? open.at(-1) : undefined
    const first =
      type === 'blockquote_open' && tokens[i + 1]!.type === 'paragraph_open' ? tokens[i + 2]! : undefined
    const [mark, kind, fold] = (first && CALLOUT.exec(first.content)) ?? []
    const directive = type === 'directive' ? (token.meta as unknown as DirectiveLine) : undefined
    if (type === 'inline' && CLOSER_IN_TEXT.test(token.content) && endLater(i))
      token.content = token.content.replace(CLOSER_IN_TEXT, '')
    if (first && kind) {
      const [title, ...rest] = first.content.slice(mark!.length).split('\n')
      const box = boxOf(kind, fold)
      result.push(...openingOf(state, box, title!.trim(), map))
      open.push({ tag: box.tag, level, isCallout: true })
      Object.assign(first, { content: rest.join('\n'), map: [map![0] + 1, map![1]] })
      if (rest.length === 0) i += 3
    } else if (directive?.name) {
      const box = boxOf(directive.name)
      result.push(...openingOf(state, box, directive.title, map))
      open.push({ tag: box.tag, level, isCallout: false })
    } else if (inner && (inner.isCallout ? type === 'blockquote_close' : directive))
      result.push(closing(open.pop()!.tag))
    else if (!directive) result.push(token)
    else if (!endLater(i)) (state.env as MarkdownEnv).warnings.push(strayCloser(map![0] + 1))
    if (open.at(-1)?.isEnding && open.at(-1)!.level === level) result.push(closing(open.pop()!.tag))
  }
  state.tokens = [...result, ...open.reverse().map(({ tag }) => closing(tag))]
}

export function directives(md: MarkdownIt): void {
  md.block.ruler.before('table', 'directive', directiveLine, {
    alt: ['paragraph', 'reference', 'blockquote', 'list'],
  })
  md.core.ruler.after('block', 'directives', toBoxes)
}
