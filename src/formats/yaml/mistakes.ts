// Detects common mistakes in YAML. Each suspected mistake is confirmed by parsing the text with a fix applied.

import type { FileError } from '../../store/types.js'
import { Fault, placeOf } from '../fault.js'
import { ALWAYS_FITS } from '../heap.js'
import { CODE_FENCE, fenceFault, spaceFault } from '../pasted.js'
import type { Yaml } from './library.js'

/** Returns undefined for a text that is not valid. */
type TryParse = (text: string) => unknown

const STRUCTURAL_SPACE = /(?<=^[ \t\xa0-]{0,80}(?:[^\s:#][^:\n]{0,80}:)?)\xa0/gm
const FIELD_LINE = /^(\s*(?:- +)*(?:[^\s:#"'[{][^:]*: +)?)(\S.*?)\s*$/
/** A postcode or an id with leading zeros, a telephone number, a commit's hash. */
const IS_CODE = /^(?:[-+]?0\d+|\+\d{7,}|(?=.{7})\d+e\d+)$/
/** A quick filter with few false positives, because it runs on every file. */
export const MAY_HAVE_CODES = /(?:^|[ \t[,{])(?:-?0|\+|\d+e)\d+[ \t]*(?:$|[,\]}#]|: |:$)/m

/** A no-break space after `key:` or as indentation may parse, to a string or to a key that holds it. */
export function checkSpaces(text: string, data: unknown, tryParse: TryParse): void {
  const at = text.length < ALWAYS_FITS ? text.search(STRUCTURAL_SPACE) : -1
  const fixed = at < 0 ? undefined : tryParse(text.replace(STRUCTURAL_SPACE, ' '))
  const skeleton = (value: unknown): string | undefined => JSON.stringify(value)?.replace(/\s|\\n/g, '')
  if (fixed !== undefined && skeleton(fixed) !== skeleton(data)) throw spaceFault(text, at)
}

/** The parser notices a value that needs quotes only by what it does to the indentation, here or a few lines on. */
export function explainYaml(fault: Fault, text: string, tryParse: TryParse): Fault {
  if (
    fault.code !== 'PARSE' ||
    !fault.line ||
    text.length > ALWAYS_FITS ||
    !fault.message.startsWith('Invalid YAML')
  )
    return fault
  if (CODE_FENCE.test(text)) return fenceFault(text)
  const space = text.search(STRUCTURAL_SPACE)
  if (space >= 0 && tryParse(text.replace(STRUCTURAL_SPACE, ' ')) !== undefined)
    return spaceFault(text, space)
  const lines = text.split('\n')
  for (let line = fault.line; line > Math.max(0, fault.line - 3); line--) {
    const [, start = '', value = ''] = FIELD_LINE.exec(lines[line - 1]?.slice(0, 1000) ?? '') ?? []
    const isOpen = value.split(/[[{]/).length > value.split(/[\]}]/).length || /^(["'])[^"']*$/.test(value)
    if (
      !/\S/.test(start) ||
      isOpen ||
      fault.message.includes('quotes') ||
      // Parsed alone, a line may fail because its anchor is defined further up.
      tryParse(lines.slice(0, line).join('\n')) !== undefined ||
      tryParse(start + value) !== undefined
    )
      continue
    const quoted = start + JSON.stringify(value.replace(/^(["'])(.*)\1$/, '$2'))
    if (tryParse([...lines.slice(0, line - 1), quoted].join('\n')) === undefined) continue
    return new Fault(
      'PARSE',
      `Invalid YAML: this value needs quotes. Write: ${quoted.trim()}`,
      line,
      start.length + 1,
    )
  }
  return fault
}

/** As a number, a code loses its zeros, its sign or its digits. */
export function codesReadAsNumbers({ loadAll, FAILSAFE_SCHEMA, Type }: Yaml, text: string): FileError[] {
  const found: number[] = []
  let written = ''
  let position = 0
  const watcher = new Type('?', {
    kind: 'scalar',
    resolve(plain: string) {
      if (!IS_CODE.test(plain)) return false
      written ||= plain
      found.push(text.indexOf(plain, position))
      return false
    },
  })
  const anyTag = (['scalar', 'sequence', 'mapping'] as const).map(
    (kind) => new Type('', { kind, multi: true }),
  )
  const schema = FAILSAFE_SCHEMA.extend({ implicit: [watcher], explicit: anyTag })
  try {
    loadAll(text, () => {}, {
      schema,
      json: true,
      listener: (event, state) => void (event === 'open' && (position = state.position)),
    })
  } catch {
    // The text has parsed once, so only this second parse's stricter limits can fail. What it found so far is still
    // valid.
  }
  if (found.length === 0) return []
  const more = found.length > 1 ? `, and ${found.length - 1} more like it` : ''
  const message = `${written} was read as the number ${Number(written)}${more}. To keep it as written, put it in quotes: "${written}"`
  return [{ code: 'NUMBER', message, ...placeOf(text, Math.max(0, found[0]!)) }]
}
