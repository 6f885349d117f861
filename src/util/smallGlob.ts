import { checkRanges, matcherFor, type Glob } from './pattern.js'

const CLASSES: Record<string, string> = {
  alpha: 'a-zA-Z',
  alnum: 'a-zA-Z\\d',
  digit: '\\d',
  lower: 'a-z',
  upper: 'A-Z',
  space: '\\s',
  word: '\\w',
  xdigit: 'A-Fa-f\\d',
}
const TOKENS =
  /\\.|(?<=^|[/{,])\*\*\/|\/\*\*(?=$|[,}])|(?<=^|[/{,])\*\*(?=$|[,}])|[!@?*+]?\(|\[(?:\[:\w+:\]|[^\]/])+\]|\{\w\.\.\w\}|\*+|./gs

const escape = (text: string): string => text.replace(/[^\w]/g, '\\$&')

/**
 * A mirror's globs. picomatch would be a quarter of its bundle, so this replaces it. A test checks that the two
 * agree.
 */
export const smallGlob: Glob = (written) => {
  if (process.env.NODE_ENV !== 'production') checkRanges(written)
  const closers: string[] = []
  const open = (opener: string, closer: string): string => (closers.push(closer), opener)
  const text = written.replace(/(?<=^|\/)\*\*(?:\/\*\*)+(?=$|\/)/g, '**')
  const source = text.replace(TOKENS, (token, at: number) => {
    const [first] = token
    const isInBraces = closers.at(-1) === '}'
    if (first === '\\') return escape(token.slice(1))
    if (token.startsWith('**/')) return '(?:.*/)?'
    if (token === '/**') return text[at - 1] === '*' ? '/.*' : '(?:/.*)?'
    if (token === '!(') return open('(?:(?!(?:', `)${/^[^)]*\)+$/.test(text.slice(at)) ? '$' : ''})[^/]*?)`)
    if (token.endsWith('(')) return open('(?:', `)${first === '@' ? '' : token.slice(0, -1)}`)
    if (token === ')' && !isInBraces) return closers.pop() ?? '\\)'
    if (first === '*')
      return token === '**' && /^[/{,]?$/.test(text[at - 1] ?? '') && /^[,}]?$/.test(text[at + 2] ?? '')
        ? '.*'
        : '[^/]*'
    if (first === '[' && token[1])
      return `(?:(?!/)${token.replace(/\[:(\w+):\]/g, (all, name: string) => CLASSES[name] ?? all)}|${escape(token)})`
    if (first === '{' && token[1]) return `[${token[1]}-${token[4]}]`
    if (token === '{' && /^[^}]*[,{].*\}/s.test(text.slice(at + 1))) return open('(?:', '}')
    if (token === '}' && isInBraces) return closers.pop()!.replace('}', ')')
    return token === '?' ? '[^/]' : token === '|' || (token === ',' && isInBraces) ? '|' : escape(token)
  })
  return matcherFor(written, source)
}
