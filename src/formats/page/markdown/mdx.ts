import type { MarkdownIt } from 'markdown-it'
import { lineAt } from './comments.js'
import type { MarkdownEnv } from './env.js'

const ESM =
  /^(?:import\s+(?:["'{*]|[\w$]+\s*(?:,|from\b))|export\s+(?:[{*]|(?:const|let|var|function|class|default|async)\b))/

/** Leaves out MDX's `import` and `export` blocks. One ends at a blank line outside its brackets and backticks. */
export function esm(md: MarkdownIt): void {
  md.block.ruler.before('table', 'esm', (state, first, end) => {
    if (state.level > 0 || state.sCount[first]! > 0 || !ESM.test(lineAt(state, first))) return false
    let depth = 0
    let isInTemplate = false
    for (
      state.line = first;
      state.line < end && (depth > 0 || isInTemplate || !state.isEmpty(state.line));
      state.line++
    ) {
      for (const [mark] of lineAt(state, state.line).matchAll(
        /"[^"`]{0,500}"|'[^'`]{0,500}'|\\.|[{}[\]`]/g,
      )) {
        if (mark === '`') isInTemplate = !isInTemplate
        else if (mark.length === 1 && !isInTemplate) depth += '{['.includes(mark) ? 1 : -1
      }
    }
    for (const [, , specifier] of state
      .getLines(first, state.line, 0, false)
      .matchAll(/(?:^import|\bfrom)\s*(["'])(.+?)\1/gm))
      (state.env as MarkdownEnv).imports.push(specifier!)
    return true
  })
}

/** In MDX, Markdown goes on inside a component, however deeply it is indented. */
export function indentedChildren(md: MarkdownIt): void {
  md.disable(['code', 'html_block'])
  md.block.ruler.before('table', 'children', (state, line, end) => {
    const { blkIndent, sCount } = state
    if (sCount[line]! - blkIndent >= 4) {
      state.blkIndent = sCount[line]!
      md.block.tokenize(state, line, end)
      state.blkIndent = blkIndent
      return true
    }
    return false
  })
}
