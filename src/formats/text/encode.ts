import { groupBy, isSameBytes } from '../../util/values.js'
import { unwritable } from '../fault.js'
import { tidy, type Decoded } from './decode.js'
import { decodeAs } from './decodeAs.js'
import { diffArrays } from 'diff'

const tables = new Map<string, Map<string, number[]>>()

/** Runtimes can decode legacy encodings, but not encode them. So the table is built by inverting the decoder. */
function tableOf(encoding: string): Map<string, number[]> {
  const table = tables.get(encoding) ?? new Map<string, number[]>()
  if (table.size > 0) return table
  function add(...bytes: number[]): boolean {
    const char = decodeAs(new Uint8Array(bytes), encoding)
    if (char && !table.has(char)) table.set(char, bytes)
    return Boolean(char)
  }
  const leads = Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => !add(byte))
  for (const lead of leads.length > 32 ? leads : [])
    for (let byte = 0x40; byte < 0xff; byte++) add(lead, byte)
  tables.set(encoding, table)
  return table
}

function encodeAs(text: string, encoding: string): Uint8Array {
  if (/\p{Cs}/u.test(text))
    throw unwritable('The text contains an unpaired surrogate, which is half of a character.')
  if (encoding === 'utf-8') return new TextEncoder().encode(text)
  const [, bits, order] = /^utf-(16|32)(be)?/i.exec(encoding) ?? []
  if (bits) {
    const units = bits === '16' ? text.split('') : [...text]
    const view = new DataView(new ArrayBuffer((units.length * Number(bits)) / 8))
    units.forEach((unit, i) =>
      bits === '16'
        ? view.setUint16(i * 2, unit.charCodeAt(0), !order)
        : view.setUint32(i * 4, unit.codePointAt(0)!, !order),
    )
    return new Uint8Array(view.buffer)
  }
  const table = tableOf(encoding)
  const bytesOf = (char: string): number[] => {
    if (!table.has(char))
      throw unwritable(`The file is in ${encoding}, which has no "${char}". Save it as UTF-8 first.`)
    return table.get(char)!
  }
  return new Uint8Array([...text].flatMap(bytesOf))
}

/** Finding the shortest diff takes quadratic time. */
const MAX_CHANGED_LINES = 1000

/** For each new line, the end of the old line that it is or replaces. An added line gets that of the line before it. */
function chooseLineEnds(lines: string[], oldLines: string[], ends: string[]): string[] {
  const parts = diffArrays(oldLines, lines, { maxEditLength: MAX_CHANGED_LINES })
  if (!parts) {
    const byText = groupBy([...ends.keys()].reverse(), (i) => oldLines[i])
    return lines.map((line, i) => ends[byText.get(line)?.pop() ?? i] ?? ends.at(-1)!)
  }
  const chosen: string[] = []
  let at = 0
  let replaced: string[] = []
  for (const { added, removed, count } of parts) {
    const own = added ? replaced : ends.slice(at, (at += count))
    replaced = removed ? own : []
    for (let i = 0; i < count && !removed; i++) chosen.push(own[i] ?? chosen.at(-1) ?? ends[0]!)
  }
  return chosen
}

/** Gives a text with `\n` line ends those of the old text, which may be mixed. */
function withLineEnds(text: string, old: string): string {
  if (!old.includes('\r')) return text
  if (!/\r(?!\n)|(?<!\r)\n/.test(old)) return text.split('\n').join('\r\n')
  if (!old.includes('\n')) return text.replaceAll('\n', '\r')
  const lines = text.split('\n')
  const chosen = chooseLineEnds(lines, old.split(/\r\n?|\n/), old.match(/\r\n?|\n/g)!)
  // A lone CR before an empty line's LF would be read as one line end.
  return lines
    .map(
      (line, i) =>
        (i === 0
          ? ''
          : chosen[i - 1] === '\n' && chosen[i - 2] === '\r' && !lines[i - 1]
            ? '\r'
            : chosen[i - 1]) + line,
    )
    .join('')
}

/** The bytes of a new text, in the encoding, with the byte order mark and with the line ends of the old one. */
export function encodeLike(text: string, old: Decoded, oldBytes: Uint8Array): Uint8Array {
  if (old.encoding !== 'utf-8' && !isSameBytes(encodeAs(old.text, old.encoding), oldBytes))
    throw unwritable(`Its bytes cannot be kept as they are in ${old.encoding}. Save it as UTF-8 first.`)
  const mark = /^\uFEFF*/.exec(old.text)![0]
  // eslint-disable-next-line no-control-regex
  const ctrlZ = /\x1a+(?:\r\n?|\n)?$/.exec(old.text.slice(-200))?.[0] ?? ''
  return encodeAs(
    mark + withLineEnds(tidy(text), old.text.slice(mark.length, old.text.length - ctrlZ.length)) + ctrlZ,
    old.encoding,
  )
}
