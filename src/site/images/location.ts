// Removes the GPS position from a photo's metadata. The pixels and all other tags stay as they are.

import { crc32, inflateSync } from 'node:zlib'
import { quietly } from '../../util/eventually.js'

const GPS_POINTER = 0x8825
const [LATITUDE, LONGITUDE] = [2, 4]
/** The bytes of one value, by its TIFF type. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8]

/** EXIF is a TIFF. What stands before it differs by format and by encoder, so only its structure tells. */
const TIFF_START = /II\*\0|MM\0\*/g
/** A position in an XMP attribute or element, or in the video of a motion photo. */
const WRITTEN_PLACE =
  /(?<=:GPS\w{0,12}(?:itude|Coordinates)(?:=["']|>))[^"'<\s][^"'<]{0,80}|(?<=\xa9xyz[^]{4})[+-][\d.+-]+/gi

/** Empties the GPS directory of the TIFF that starts the buffer. Says whether it held a position. */
function blankGps(tiff: Buffer): boolean {
  const read = (at: number, size: number): number =>
    tiff[0] === 0x49 ? tiff.readUIntLE(at, size) : tiff.readUIntBE(at, size)
  const entriesAt = (at: number): number[] => Array.from({ length: read(at, 2) }, (_, i) => at + 2 + 12 * i)
  const pointer = entriesAt(read(4, 4)).find((entry) => read(entry, 2) === GPS_POINTER)
  if (pointer === undefined) return false
  const start = read(pointer + 8, 4)
  const entries = entriesAt(start)
  if (!entries.some((entry) => [LATITUDE, LONGITUDE].includes(read(entry, 2)))) return false
  const blank = (from: number, size: number): unknown => tiff.subarray(from, from + size).fill(0)
  for (const entry of entries.filter((one) => one + 12 <= tiff.length)) {
    const size = (TYPE_SIZES[read(entry + 2, 2)] ?? 0) * read(entry + 4, 4)
    if (size > 4 && size < 2 ** 16) blank(read(entry + 8, 4), size)
  }
  blank(start, 2 + 12 * entries.length)
  return true
}

/** Changes the buffer in place, and keeps its length. Says whether it did. */
function blankPlaces(bytes: Buffer): boolean {
  const text = bytes.toString('latin1')
  const inExif = [...text.matchAll(TIFF_START)].filter(({ index }) =>
    quietly(() => blankGps(bytes.subarray(index))),
  )
  const written = [...text.matchAll(WRITTEN_PLACE)]
  for (const { 0: value, index } of written) bytes.fill(' ', index, index + value.length)
  return inExif.length + written.length > 0
}

/** The text of a PNG text chunk, which may be compressed, and may be EXIF in hexadecimal. */
function unpackText(type: string, data: Buffer): Buffer {
  // After the keyword comes the method, or in iTXt a flag, the method, a language and a translated keyword.
  const keywordEnd = data.indexOf(0)
  const afterLanguage = (): number => data.indexOf(0, data.indexOf(0, keywordEnd + 3) + 1) + 1
  const start = type === 'tEXt' ? -1 : type === 'zTXt' ? keywordEnd + 2 : afterLanguage()
  const inflated =
    start < 0
      ? undefined
      : (quietly(() => inflateSync(data.subarray(start), { maxOutputLength: 2 ** 24 })) as Buffer | undefined)
  const text = inflated ?? data
  const hex = data.includes('Raw profile type') && /\d+\n([\da-f\n]+)$/.exec(text.toString('latin1'))?.[1]
  return hex ? Buffer.from(hex.replaceAll('\n', ''), 'hex') : text
}

/** Each chunk of a PNG has a checksum. A text chunk with a position is left out. */
function cleanPng(png: Buffer): Buffer | undefined {
  const kept = [png.subarray(0, 8)]
  let isChanged = false
  for (let at = 8, end; at < png.length; at = end) {
    end = at + 12 > png.length ? png.length : at + 12 + png.readUInt32BE(at)
    const chunk = png.subarray(at, end)
    const [type, data] = [chunk.toString('latin1', 4, 8), chunk.subarray(8, -4)]
    const hasPlace =
      type === 'eXIf'
        ? blankPlaces(data)
        : /^[tzi]TXt$|^tEXt$/.test(type) && blankPlaces(unpackText(type, data))
    isChanged ||= hasPlace
    if (hasPlace && type === 'eXIf') chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4)
    if (!hasPlace || type === 'eXIf') kept.push(chunk)
  }
  return isChanged ? Buffer.concat(kept) : undefined
}

function cleanPhoto(bytes: Uint8Array): Buffer | undefined {
  const copy = Buffer.from(bytes)
  if (copy.toString('latin1', 0, 4) === '\x89PNG') return cleanPng(copy)
  return blankPlaces(copy) ? copy : undefined
}

/** Editors break base64 into lines, also with XML's character references. */
const EMBEDDED = /(?<=data:image\/[\w+.-]{1,20}(?:;[\w=-]{1,40})?;base64,)[\w+/=\s&#;%]+(?=["'`)\\])/g
const BASE64_BREAK = /&#x?\w+;|%0[ad]|%20/gi

/** Text may hold photos as data URLs. An SVG may also have XMP of its own. */
function cleanText(bytes: Uint8Array, isSvg: boolean): Buffer | undefined {
  const text = Buffer.from(bytes).toString('latin1')
  const cleaned = (isSvg ? text.replace(WRITTEN_PLACE, '') : text).replace(EMBEDDED, (base64) => {
    const inner = Buffer.from(base64.replace(BASE64_BREAK, ''), 'base64')
    const isText = /^\s*</.test(inner.toString('latin1', 0, 100))
    return (isText ? cleanText(inner, true) : cleanPhoto(inner))?.toString('base64') ?? base64
  })
  return cleaned === text ? undefined : Buffer.from(cleaned, 'latin1')
}

export const isImageName = (name: string): boolean =>
  /\.(?:p?jpe?g|jfif|pjp|jxl|a?png|gif|webp|avif|hei[cf]|tiff?|dng|svg)$/i.test(name)

/** A copy of an image, or of text that embeds images, without their positions. Undefined if there are none. */
export function withoutLocation(name: string, bytes: Uint8Array): Buffer | undefined {
  if (/\.(?:svg|css|html?|json|[cm]?js)$/i.test(name)) return cleanText(bytes, /\.svg$/i.test(name))
  return isImageName(name) ? cleanPhoto(bytes) : undefined
}
