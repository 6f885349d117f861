import type { FileError } from '../../store/types.js'
import { Fault, faultAt } from '../fault.js'
import { ensureRoom } from '../heap.js'
import { decodeAs, latin1 } from './decodeAs.js'

/** Whether text that was read as UTF-8 really was that. Otherwise its bytes go to `decode`. */
export const isPlainUtf8 = (text: string): boolean =>
  !text.includes('\uFFFD') && !text.includes('\0') && !text.includes('\x1b$') && !opensWithControls(text)

const CTRL_Z = 26
const PIECE = 2 ** 20

/** Drops a byte order mark and the Ctrl-Z with which DOS ended a file, and makes all line ends `\n`. */
export function tidy(text: string): string {
  let bare = text.charCodeAt(0) === 0xfeff ? text.replace(/^\uFEFF+/, '') : text
  if (bare.includes('\r')) bare = withLineFeeds(bare)
  let end = bare.endsWith('\n') ? bare.length - 1 : bare.length
  if (bare.charCodeAt(end - 1) !== CTRL_Z) return bare
  while (bare.charCodeAt(end - 1) === CTRL_Z) end--
  return bare.slice(0, end)
}

/** In pieces, as one replacement of millions of line ends takes many times the text's memory. */
function withLineFeeds(text: string): string {
  if (text.length < PIECE) return text.replace(/\r\n?/g, '\n')
  ensureRoom(text.length * (/[^\0-\xff]/.test(text) ? 4 : 2))
  const pieces: string[] = []
  for (let at = 0, end: number; at < text.length; at = end) {
    end = at + PIECE + (text[at + PIECE] === '\n' ? 1 : 0)
    pieces.push(text.slice(at, end).split(/\r\n?/).join('\n'))
  }
  return pieces.join('')
}

// Tabs, line ends, form feeds and terminal escapes occur in text. These do not.
// eslint-disable-next-line no-control-regex
const CONTROLS = /[\0-\x08\x0e-\x19\x1c-\x1f]/

/** One stray control character can occur in text. Several at the very start mean a binary file. */
const opensWithControls = (text: string): boolean =>
  CONTROLS.test(text.slice(0, 32)) && text.slice(0, 32).split(CONTROLS).length > 3

const binary = (): Fault => new Fault('BINARY', 'This is binary content, not text. Check the extension.')

/** A text as it is in its file: with its byte order mark, if any, and its own line ends. */
export interface Decoded {
  readonly text: string
  readonly encoding: string
  /** Present when the encoding had to be inferred. */
  readonly warning?: FileError
}

export const isEncoding = (label: unknown): boolean =>
  typeof label === 'string' && decodeAs(new Uint8Array(), label) === ''

/**
 * Decodes bytes to text, for every format. It never puts U+FFFD in place of invalid bytes. `label` names the encoding
 * of text that is not Unicode. Without one, `guess` detects it.
 */
export function decode(
  bytes: Uint8Array,
  label: string | undefined,
  guess: (bytes: Uint8Array) => Decoded,
): Decoded {
  const wide =
    wideEncoding(bytes) ??
    (/^utf-16/i.test(label ?? '') && decodeAs(bytes, 'utf-8') === undefined ? label : undefined)
  if (wide) return { text: decodeWide(bytes, wide), encoding: wide }
  if (bytes.includes(0)) throw withNul(latin1(bytes.subarray(0, bytes.indexOf(0) + 64)))
  const utf8 = decodeAs(bytes, 'utf-8')
  if (utf8 !== undefined && opensWithControls(utf8)) throw binary()
  if (utf8 !== undefined) {
    const japanese = utf8.includes('\x1b$B') && decodeAs(bytes, 'iso-2022-jp')
    return japanese ? { text: japanese, encoding: 'iso-2022-jp' } : { text: utf8, encoding: 'utf-8' }
  }

  const head = latin1(bytes.subarray(0, 2048))
  if (CONTROLS.test(head)) throw binary()
  if (head.startsWith('ï»¿'))
    throw new Fault('ENCODING', 'The file is marked as UTF-8, but is damaged. Save it as UTF-8 again.', 1, 1)
  const declared = /(?:<meta[^>]{0,200}?charset=|<\?xml[^>]{0,80}?encoding=|@charset )["']?([\w-]+)/i.exec(
    head,
  )?.[1]
  // Many files declare a Western encoding or UTF-8 only because their template did.
  const encoding = label ?? (/1252|8859-1$|latin1|ascii|utf/i.test(declared ?? 'utf') ? undefined : declared)
  const text = encoding && decodeAs(bytes, encoding)
  if (text) return { text, encoding }
  if (label)
    throw new Fault('ENCODING', `The text is neither UTF-8 nor ${label}, which the option "encoding" names.`)
  return guess(bytes)
}

/** A single NUL in a text is a mistake, so the error gives its position. */
function withNul(start: string): Fault {
  if (CONTROLS.test(start.replace('\0', ''))) return binary()
  return faultAt(
    'BINARY',
    'The text holds a NUL character (U+0000), as only binary files do. Remove it.',
    start,
    start.indexOf('\0'),
  )
}

function decodeWide(bytes: Uint8Array, encoding: string): string {
  const text = encoding.startsWith('utf-32')
    ? decodeUtf32(bytes, encoding === 'utf-32le')
    : decodeAs(bytes, encoding)
  if (text !== undefined && !CONTROLS.test(text)) return text
  if (text?.includes('\0') && hasMark(bytes)) throw withNul(text)
  if (text !== undefined || !hasMark(bytes)) throw binary()
  throw new Fault('ENCODING', `The ${encoding.toUpperCase()} encoding of this file is damaged or cut short.`)
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const units = new Uint16Array(bytes.length / 2)
  let length = 0
  for (let at = 0; at < bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian)
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return undefined
    const character = String.fromCodePoint(code)
    for (let i = 0; i < character.length; i++) units[length++] = character.charCodeAt(i)
  }
  return decodeAs(new Uint8Array(units.buffer, 0, length * 2), 'utf-16le')
}

const hasMark = ([a, b]: Uint8Array): boolean => (a === 0xff && b === 0xfe) || (a === 0xfe && b === 0xff)

/** By its mark; or, without one, by the side on which its ASCII characters have their zero byte. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes
  if ((a || b) && c === 0 && d === 0) return 'utf-32le'
  if (a === 0 && b === 0 && (c || d)) return 'utf-32be'
  if (hasMark(bytes)) return a === 0xff ? 'utf-16le' : 'utf-16be'

  const isAscii = (code: number): boolean =>
    code === 9 || code === 10 || code === 13 || (code >= 32 && code < 127)
  const length = Math.min(bytes.length, 4096)
  let little = 0
  let big = 0
  for (let at = 0; at + 1 < length; at += 2) {
    if (bytes[at + 1] === 0 && isAscii(bytes[at]!)) little++
    if (bytes[at] === 0 && isAscii(bytes[at + 1]!)) big++
  }
  const most = Math.max(little, big)
  // A stray NUL in 8-bit text is no UTF-16: there, nearly every other byte is printable ASCII too.
  const isNarrow = most * 4 < length / 2 && bytes.subarray(0, length).filter(isAscii).length > length * 0.8
  if (most === 0 || most * 100 < length / 2 || little === big || isNarrow) return undefined
  return little > big ? 'utf-16le' : 'utf-16be'
}

/** Servers name UTF-8 or Latin-1 for any text, so the user's `encoding` wins over those. */
export function charsetOf({ type }: { readonly type: string }, chosen?: string): string | undefined {
  const named = [/charset="?([\w-]+)/i.exec(type)?.[1]].find(isEncoding)
  return named && !/^(?:utf-?8|iso-8859-1)$/i.test(named) ? named : (chosen ?? named)
}
