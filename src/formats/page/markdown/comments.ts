import type { MarkdownIt, StateBlock, StateInline } from 'markdown-it'

export const lineAt = ({ src, bMarks, tShift, eMarks }: StateBlock, line: number): string =>
  src.slice(bMarks[line]! + tShift[line]!, eMarks[line])

export function pushParagraph(state: StateBlock, content: string, line: number): void {
  state.push('paragraph_open', 'p', 1)
  Object.assign(state.push('inline', '', 0), { content, map: [line, line + 1], children: [] })
  state.push('paragraph_close', 'p', -1)
}

/** Makes tokens of the comments between these marks. They render as nothing. */
export function comments(md: MarkdownIt, opener: string, closer: string): void {
  // A search that has failed is not made again, which would take quadratic time.
  const failedUpTo = new WeakMap<StateBlock | StateInline, number>()

  function block(state: StateBlock, first: number, end: number, silent: boolean): boolean {
    if (state.sCount[first]! - state.blkIndent >= 4 || !lineAt(state, first).startsWith(opener)) return false
    if (first < (failedUpTo.get(state) ?? 0)) return false
    let last = first
    while (last < end && !lineAt(state, last).includes(closer)) last++
    if (last === end) return !failedUpTo.set(state, end)
    const line = lineAt(state, last)
    const rest = line.slice(line.indexOf(closer) + closer.length).trim()
    // Text after a comment on its one line is an ordinary paragraph.
    if (rest && last === first) return false
    if (silent) return true
    state.push('comment', '', 0).content =
      last === first ? line.slice(opener.length, line.indexOf(closer)) : ''
    if (rest) pushParagraph(state, rest, last)
    state.line = last + 1
    return true
  }

  function inline(state: StateInline, silent: boolean): boolean {
    if (!state.src.startsWith(opener, state.pos) || failedUpTo.has(state)) return false
    const end = state.src.indexOf(closer, state.pos + 2)
    if (end < 0) return !failedUpTo.set(state, Infinity)
    if (end + closer.length > state.posMax) return false
    if (!silent) state.push('comment', '', 0).content = state.src.slice(state.pos + opener.length, end)
    state.pos = end + closer.length
    return true
  }

  md.block.ruler.before('table', `comment ${opener}`, block, {
    alt: ['paragraph', 'reference', 'blockquote'],
  })
  md.inline.ruler.before('autolink', `comment ${opener}`, inline)
  md.renderer.rules.comment = () => ''
}
