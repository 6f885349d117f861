import type { FileError } from '../../store/types.js'
import { quietly } from '../../util/eventually.js'
import type { Untyped } from '../../util/untyped.js'
import { toError, type Plain } from '../../util/values.js'
import { importPeer } from '../optionalPeer.js'
import { latin1 } from '../text/decodeAs.js'
import { viewOf } from './truncation.js'

/** What to read from images besides their size. All are off by default. */
export interface ImageOptions {
  /** Adds `data.exif`. Where a picture was taken is left out, unless it is `{ gps: true }`. */
  exif?: boolean | { gps?: boolean }
  /** Adds `data.colors`: five hex values, the commonest first. It needs sharp. */
  colors?: boolean
  /** Adds `data.placeholder`: a tiny version, as a data URL. It needs sharp. */
  placeholder?: boolean
}

const COLORS = 5

/** exifr cannot read WebP, or some AVIF files. It can read their EXIF part as a TIFF. */
function exifPart(bytes: Uint8Array): Uint8Array | undefined {
  const tagAt = (at: number): string => latin1(bytes.subarray(at, at + 4))
  const inAvif = tagAt(4) === 'ftyp' ? latin1(bytes).search(/(?<=Exif\0\0)(?:II\*\0|MM\0\*)/) : -1
  if (inAvif >= 0) return new Uint8Array(bytes.subarray(inAvif))
  if (tagAt(8) !== 'WEBP')
    return /^(?:\xff\xd8|\x89PNG)/.test(tagAt(0)) || tagAt(4) === 'ftyp' ? bytes : undefined
  const view = viewOf(bytes)
  for (let at = 12, size; at + 8 <= bytes.length; at += 8 + size + (size % 2)) {
    size = view.getUint32(at + 4, true)
    if (tagAt(at) === 'EXIF')
      return new Uint8Array(bytes.subarray(at + (tagAt(at + 8) === 'Exif' ? 14 : 8), at + 8 + size))
  }
  return undefined
}

/** Plain values only. A time has no zone in EXIF, so it stays text. */
async function exifOf(bytes: Uint8Array, gps: boolean): Promise<Plain> {
  const { default: exifr } = await import('exifr')
  const part = exifPart(bytes)
  const tags: Plain =
    (part && (await quietly(() => exifr.parse(part, { gps, ihdr: false, reviveValues: false })))) ?? {}
  const isPlainValue = (value: unknown): boolean => typeof value === 'string' || Number.isFinite(value)
  return Object.fromEntries(
    Object.entries(tags)
      .filter(
        ([name, value]) =>
          name !== 'errors' && (gps || !/^GPS|itude$/.test(name)) && [value].flat().every(isPlainValue),
      )
      .map(([name, value]) => [
        name,
        typeof value === 'string' ? value.replace(/^(\d{4}):(\d\d):(\d\d) /, '$1-$2-$3T') : value,
      ]),
  )
}

/** sharp's quantiser finds the palette. Transparent pixels are ignored. */
async function colorsOf(sharp: Untyped, small: Untyped): Promise<string[]> {
  const quantised = await small.png({ palette: true, colours: 16, dither: 0 }).toBuffer()
  const pixels: Uint8Array = await sharp(quantised).toColourspace('srgb').ensureAlpha().raw().toBuffer()
  const counts = new Map<string, number>()
  for (let at = 0; at < pixels.length; at += 4) {
    const hex = `#${Array.from(pixels.subarray(at, at + 3), (byte) => byte.toString(16).padStart(2, '0')).join('')}`
    if (pixels[at + 3]! > 127) counts.set(hex, (counts.get(hex) ?? 0) + 1)
  }
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).map(([hex]) => hex)
  return Array.from({ length: COLORS }, (_, i) => commonest[i] ?? commonest.at(-1) ?? '#ffffff')
}

/** An image whose pixels cannot be read stays, without those details. */
export async function detailsOf(
  bytes: Uint8Array,
  { exif, colors, placeholder }: ImageOptions,
  warnings: FileError[],
): Promise<Plain> {
  const details: Plain = exif
    ? { exif: await exifOf(bytes, typeof exif === 'object' && exif.gps === true) }
    : {}
  if (!colors && !placeholder) return details
  const { default: sharp } = await importPeer('sharp')
  // An SVG is drawn at the small size, however large it says it is.
  const limitInputPixels = !/^(?:\xef\xbb\xbf)?\s*</.test(latin1(bytes.subarray(0, 20)))
  const within = (size: number): Untyped =>
    sharp(bytes, { limitInputPixels, unlimited: !limitInputPixels, failOn: 'error' })
      .rotate()
      .resize(size, size, { fit: 'inside' })
  try {
    if (colors) details.colors = await colorsOf(sharp, within(64))
    if (placeholder)
      details.placeholder = `data:image/webp;base64,${(await within(16).webp({ quality: 50 }).toBuffer()).toString('base64')}`
  } catch (thrown) {
    const cause = toError(thrown).message.split('\n')[0]
    warnings.push({
      code: 'IMAGE',
      message: `The image cannot be decoded, so it has no colours and no placeholder: ${cause}. Export it again.`,
    })
  }
  return details
}
