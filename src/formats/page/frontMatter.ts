import type { FileError } from '../../store/types.js'
import { isPlain, type Plain } from '../../store/values.js'
import { andThen, attempt, type Eventually } from '../eventually.js'
import { below, Fault, warningsBelow } from '../fault.js'
import { parseJson } from '../json/parse.js'
import type { Limits } from '../limits.js'
import { parseToml } from '../toml/parse.js'
import { parseYaml } from '../yaml/parse.js'

export interface Page {
  data: Plain
  content: string
  warnings?: readonly FileError[]
}

const OPENING = /^(---|\+\+\+)[ \t]*([a-z]*)[ \t]*(?:\n|$)/i
const CLOSING = { '---': /(?<=^|\n)(?:---|\.\.\.)[ \t]*(?:\n|$)/, '+++': /(?<=^|\n)\+\+\+[ \t]*(?:\n|$)/ }
/** `title: A` or `title = A`; in lower case also `title:A`, and a name of a few words. */
const FIELD =
  /^[ \t]*(?:["']?[\p{L}\d_$@][^\s:=]{0,99}["']?[ \t]*(?::(?:\s|$)|=)|[a-z]\w*(?: \w+){0,2}:(?!\/))/u
const CODE = /^(?:js|javascript|ts|typescript|coffee|coffeescript|cson|node)$/
const PARSERS = new Map<string, typeof parseYaml>([
  ['yaml', parseYaml],
  ['yml', parseYaml],
  ['toml', parseToml],
  ['json', parseJson],
])

/** Whether the text after a `---` is meant as fields, so that a fault in it is an error and not prose. */
function opensWithFields(block: string, isClosed: boolean): boolean {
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

/** Splits a page into the data of its front matter and the text after it. */
export function splitFrontMatter(text: string, limits: Limits): Eventually<Page> {
  const body: Page = { data: {}, content: text }
  const start = text.search(/\S/)
  const opening = start >= 0 && (start === 0 || text[start - 1] === '\n') && OPENING.exec(text.slice(start))
  if (!opening) return body
  const fence = opening[1] as keyof typeof CLOSING
  const language = opening[2]!.toLowerCase()
  const line = start === 0 ? 1 : text.slice(0, start).split('\n').length
  if (CODE.test(language)) {
    throw new Fault(
      'PARSE',
      `Front matter in "${language}" is code, and is never run. Write it as YAML or TOML.`,
      line,
    )
  }
  const parse = PARSERS.get(language || (fence === '---' ? 'yaml' : 'toml'))
  if (!parse) return body

  const rest = text.slice(start + opening[0].length)
  const closing = CLOSING[fence].exec(rest)
  const block = closing ? rest.slice(0, closing.index) : rest
  const isMeant =
    language !== '' || (fence === '+++' && Boolean(closing)) || opensWithFields(block, Boolean(closing))
  if (!closing) {
    if (isMeant) throw new Fault('PARSE', `The front matter has no closing "${fence}" line.`, line)
    return body
  }
  const content = rest.slice(closing.index + closing[0].length)
  if (block.trim() === '') return { data: {}, content }
  if (!isMeant && block.startsWith('\n')) return body

  const warnings: FileError[] = []
  return attempt(
    () =>
      andThen(parse(block, limits, warnings), (data): Page => {
        if (data === null || isPlain(data))
          return {
            data: data ?? {},
            content,
            ...(warnings.length > 0 && { warnings: warningsBelow(line, warnings) }),
          }
        throw new Fault('PARSE', 'The front matter must be a map of fields, such as "title: Hello".')
      }),
    (thrown) => {
      if (isMeant || (thrown as Fault).code !== 'PARSE') throw below(line, thrown)
      return body
    },
  )
}
