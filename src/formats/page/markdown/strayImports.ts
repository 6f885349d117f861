import type { Token } from 'markdown-it'
import type { FileError } from '../../../store/types.js'

const IMPORT = /^import [^\n]{1,200} from ['"]/

/** Docusaurus reads `.md` as MDX. In Markdown, such a page shows its imports as text. */
export function strayImports(tokens: readonly Token[]): FileError[] {
  const first = tokens.find(
    ({ type, level, content }) => type === 'inline' && level === 1 && IMPORT.test(content),
  )
  if (!first) return []
  const message =
    'This import is shown as text. Rename the file to .mdx, or add ".md" to the option "mdx.mdxExtensions".'
  return [{ code: 'MDX', message, line: first.map![0] + 1 }]
}
