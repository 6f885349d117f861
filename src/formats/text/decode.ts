import { Fault } from '../fault.js'
import { decodeLegacy } from './legacy.js'

/** Whether text that was read as UTF-8 really was that. Otherwise its bytes go to `decode`. */
export const isPlainUtf8 = (text: string): boolean =>
  !text.includes('\uFFFD') && !text.includes('\0') && !text.includes('\x1b$') && !opensWithControls(text)

/** Drops a byte order mark, and makes all line ends `\n`. */
export function tidy(text: string): string {
  const bare = text.charCodeAt(0) === 0xfeff ? text.replace(/^\uFEFF+/, '') : text
  return bare.includes('\r') ? bare.replace(/\r\n?/g, '\n') : bare
}

// Tabs, line ends, form feeds and terminal escapes occur in text. These do not.
// eslint-disable-next-line no-control-regex
const CONTROLS = /[\0-\x08\x0e-\x19\x1c-\x1f]/

/** One stray control character is a slip in a text. Several at its very start are not. */
const opensWithControls = (text: string): boolean => text.slice(0, 32).split(CONTROLS).length > 3

const binary = (): Fault => new Fault('BINARY', 'This is binary content, not text. Check the extension.')

/** The one way from bytes to text, for every format. It never puts U+FFFD in place of what it cannot read. */
export function decode(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes)
  if (wide) {
    const text = wide.startsWith('utf-32')
      ? decodeUtf32(bytes, wide === 'utf-32le')
      : decodeStrictly(bytes, wide)
    if (text !== undefined && !CONTROLS.test(text)) return tidy(text)
    if (text !== undefined || !hasMark(bytes)) throw binary()
    throw new Fault('ENCODING', `The ${wide.toUpperCase()} encoding of this file is damaged or cut short.`)
  }
  if (bytes.includes(0)) throw binary()
  const utf8 = decodeStrictly(bytes, 'utf-8')
  if (utf8 !== undefined && opensWithControls(utf8)) throw binary()
  if (utf8 !== undefined)
    return tidy((utf8.includes('\x1b$B') && decodeStrictly(bytes, 'iso-2022-jp')) || utf8)

  const head = String.fromCharCode(...bytes.subarray(0, 2048))
  if (CONTROLS.test(head)) throw binary()
  const declared = /(?:<meta[^>]{0,200}?charset=|<\?xml[^>]{0,80}?encoding=|@charset )["']?([\w-]+)/i.exec(
    head,
  )?.[1]
  const isWestern = !declared || /1252|8859-1$|latin1|ascii|utf/i.test(declared)
  return tidy((isWestern ? undefined : decodeStrictly(bytes, declared)) ?? decodeLegacy(bytes))
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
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
  return new TextDecoder('utf-16le').decode(units.subarray(0, length))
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
