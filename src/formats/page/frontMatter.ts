import type { FileError } from '../../store/types.js'
import { isPlain, type Plain } from '../../util/values.js'
import { andThen, attempt, type Eventually } from '../../util/eventually.js'
import { shiftFault, Fault, shiftWarnings } from '../fault.js'
import { parseJson } from '../json/parse.js'
import type { Limits } from '../limits.js'
import { parseToml } from '../toml/parse.js'
import { parseYaml } from '../yaml/parse.js'

export interface Page {
  data: Plain
  content: string
  warnings?: readonly FileError[]
}

const OPENING = /^(---|\+\+\+)[ \t]*(?:([a-z]+)[ \t]*)?(?:(?<=[ \t])#.*)?(?:\n|$)/i
const CLOSING = {
  '---': /(?<=^|\n)(?:---|\.\.\.)[ \t]*(?:(?<=[ \t])#.*)?(?:\n|$)/,
  '+++': /(?<=^|\n)\+\+\+[ \t]*(?:(?<=[ \t])#.*)?(?:\n|$)/,
}
/** Hugo's front matter is a JSON object whose braces have their own lines, or that is one line before a blank one. */
const JSON_OPENING = /^\{\s*"[^"\n]*"\s*:/
const JSON_BLOCK = /^\{[ \t]*\n[^]*?\n\}[ \t]*(?:\n|$)|^\{.*\}[ \t]*\n(?=\n)/
const STRING_OR_BRACE = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\{|\}[ \t]*\n?/g
/** `title: A` or `title = A`; in lower case also `title:A`, and a name of a few words. */
const FIELD =
  /^[ \t]*(?:["']?[\p{L}\d_$@][^\s:=]{0,99}["']?[ \t]*(?::(?:\s|$)|=)|[a-z]\w*(?: \w+){0,2}:(?!\/))/u
const CODE = /^(?:js|javascript|ts|typescript|coffee|coffeescript|cson|node)$/
const PARSERS: Record<Block['language'], typeof parseYaml> = {
  yaml: parseYaml,
  toml: parseToml,
  json: parseJson,
}

/** A nested object may close in the first column too. Where the braces do not add up, the first such line ends it. */
function jsonBlock(text: string): string | undefined {
  const shortest = JSON_BLOCK.exec(text)?.[0]
  if (!shortest) return undefined
  let depth = 0
  for (const { 0: token, index } of text.matchAll(STRING_OR_BRACE)) {
    if (token === '{') depth++
    if (token[0] !== '}' || --depth > 0) continue
    const end = index + token.length
    return text[index - 1] === '\n' && (token.endsWith('\n') || end === text.length)
      ? text.slice(0, end)
      : shortest
  }
  return shortest
}

/**
 * Whether the text after `---` is meant as front matter. If so, a syntax error in it is reported, and not shown as
 * text.
 */
function opensWithFields(block: string, isClosed: boolean): boolean {
  if (/^[^\s#]/.test(block) && FIELD.test(block)) return true
  const uncommented = block.slice(0, 4000).replace(/^[ \t]*#.*\n?/gm, '')
  const fields = uncommented
    .trimStart()
    .split('\n\n', 1)[0]!
    .split('\n')
    .filter((line) => FIELD.test(line))
  const isSetOff = /^\s*?\n|^#/.test(block) && (!isClosed || block.endsWith('\n\n'))
  // Between blank lines, a lone "Note: mind the gap" is a sentence.
  return fields.length > 1 || (fields.length === 1 && (!isSetOff || /^[a-z_"']/.test(fields[0]!)))
}

/** Where a page's front matter is, and what reads it. */
export interface Block {
  readonly language: 'yaml' | 'toml' | 'json'
  readonly start: number
  readonly end: number
  readonly contentStart: number
  /** The number of lines above it. */
  readonly line: number
  /** False where it could also be text between two horizontal rules. */
  readonly isMeant: boolean
}

export function findFrontMatter(text: string): Block | undefined {
  const first = text.search(/\S/)
  if (first < 0 || (first > 0 && text[first - 1] !== '\n')) return undefined
  const line = first === 0 ? 1 : text.slice(0, first).split('\n').length
  if (text[first] === '{') {
    const json = JSON_OPENING.test(text.slice(first)) && jsonBlock(text.slice(first))
    const end = first + (json || '').length
    return json
      ? {
          language: 'json',
          start: first,
          end,
          contentStart: end,
          line: line - 1,
          isMeant: json.trimEnd().includes('\n'),
        }
      : undefined
  }
  const opening = OPENING.exec(text.slice(first))
  if (!opening) return undefined
  const fence = opening[1] as keyof typeof CLOSING
  const named = opening[2]?.toLowerCase() ?? ''
  if (CODE.test(named))
    throw new Fault(
      'PARSE',
      `Front matter in "${named}" is code, and is never run. Write it as YAML or TOML.`,
      line,
    )
  const language = named === 'yml' ? 'yaml' : named || (fence === '---' ? 'yaml' : 'toml')
  if (language !== 'yaml' && language !== 'toml' && language !== 'json') return undefined

  const start = first + opening[0].length
  const closing = CLOSING[fence].exec(text.slice(start))
  const block = text.slice(start, closing ? start + closing.index : undefined)
  const isMeant =
    named !== '' || (fence === '+++' && Boolean(closing)) || opensWithFields(block, Boolean(closing))
  if (!closing && isMeant) throw new Fault('PARSE', `The front matter has no closing "${fence}" line.`, line)
  if (!closing || (!isMeant && block.startsWith('\n') && block.trim() !== '')) return undefined
  const end = start + block.length
  return { language, start, end, contentStart: end + closing[0].length, line, isMeant }
}

/** Splits a page into the data of its front matter and the text after it. */
export function splitFrontMatter(text: string, limits: Limits): Eventually<Page> {
  const body: Page = { data: {}, content: text }
  const found = findFrontMatter(text)
  if (!found) return body
  const { language, line, isMeant } = found
  const block = text.slice(found.start, found.end)
  const content = text.slice(found.contentStart)
  if (block.trim() === '') return { data: {}, content }

  const warnings: FileError[] = []
  return attempt(
    () =>
      andThen(PARSERS[language](block, limits, warnings), (data): Page => {
        if (data === null || isPlain(data))
          return {
            data: data ?? {},
            content,
            ...(warnings.length > 0 && { warnings: shiftWarnings(line, warnings) }),
          }
        throw new Fault('PARSE', 'The front matter must be a map of fields, such as "title: Hello".')
      }),
    (thrown) => {
      if (isMeant || (thrown as Fault).code !== 'PARSE') throw shiftFault(line, thrown)
      return body
    },
  )
}
