import type { Token } from 'markdown-it'

/** Every block token and every inline one, with the line that it starts on. Only blocks know theirs. */
export function* withLines(tokens: readonly Token[]): Generator<[Token, line: number]> {
  let line = 1
  for (const block of tokens) {
    if (block.map) line = block.map[0] + 1
    for (const token of block.children ?? [block]) {
      const breaks = token.type.endsWith('break')
        ? 1
        : ((token.meta?.lineBreaks as number | undefined) ?? token.content.split('\n').length - 1)
      yield [token, line]
      if (block.children) line += breaks
    }
  }
}
