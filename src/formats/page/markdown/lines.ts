import type { Token } from 'markdown-it'

function breaksIn({ type, meta, content }: Token): number {
  if (type.endsWith('break')) return 1
  return (
    (meta?.lineBreaks as number | undefined) ?? (content.includes('\n') ? content.split('\n').length - 1 : 0)
  )
}

/** Visits every block token and every inline one, with the line that it starts on. Only blocks know theirs. */
export function eachToken(tokens: readonly Token[], visit: (token: Token, line: number) => void): void {
  let line = 1
  for (const block of tokens) {
    if (block.map) line = block.map[0] + 1
    if (!block.children) visit(block, line)
    else
      for (const token of block.children) {
        // Counted first, because `visit` may change the token.
        const breaks = breaksIn(token)
        visit(token, line)
        line += breaks
      }
  }
}
