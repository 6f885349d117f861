import { imageMeta, type ImageMeta } from 'image-meta'
import { quietly } from '../../util/eventually.js'
import { Fault } from '../fault.js'
import type { Source } from '../plugin.js'
import { latin1 } from '../text/decodeAs.js'
import { isTruncated, viewOf } from './truncation.js'

interface Dimensions {
  width: number
  height: number
}

const HEAD_BYTES = 64 * 1024
/** The size comes after the metadata, which is hardly ever as long as this. */
const LONGEST_HEAD = 16 * 2 ** 20

const SVG_START = /<(?:\w+:)?svg(?=[\s>/])/

/** The opening tag with only the attributes that give a size. Undefined where the text ends before it does. */
function openingTag(svg: string): string | undefined {
  const start = SVG_START.exec(svg)
  const part = /\s*(?:([^\s=>/]+)\s*=\s*("[^"]*"|'[^']*'|[^\s"'>]+)|(\/?>)|[^\s=>"']+)/y
  part.lastIndex = start ? start.index + start[0].length : svg.length
  let tag = '<svg'
  for (let match; (match = part.exec(svg));) {
    const [, name = '', value, end] = match
    if (end) return tag + end
    if (/^(?:width|height|viewBox)$/i.test(name)) tag += ` ${name}=${value!.replace(/\s+/g, ' ')}`
  }
  return undefined
}

const cutShort = (): Fault =>
  new Fault('PARSE', 'The image is truncated: the file ends before the picture does.')

/** The size as displayed, read from the start and the end of the file. Null for an SVG that has no size. */
export function measure(source: Source): Dimensions | null {
  if (source.stats.size === 0) throw new Fault('EMPTY', 'The file is empty.')
  if (source.path.ext.toLowerCase() === '.svg') return measureSvg(source)
  for (let length = HEAD_BYTES; ; length *= 4) {
    const head = source.bytes(0, length)
    const meta = tryMeta(head)
    if (meta) {
      if (isTruncated(meta.type, source, head)) throw cutShort()
      const isTurned =
        ((meta.type === 'png'
          ? pngOrientation(source, head)
          : meta.type === 'webp'
            ? webpOrientation(source, head)
            : meta.orientation) ?? 1) >= 5 ||
        (meta.type === 'avif' && isRotated(head))
      return isTurned
        ? { width: meta.height, height: meta.width }
        : { width: meta.width, height: meta.height }
    }
    if (length >= Math.min(source.stats.size, LONGEST_HEAD)) {
      throw new Fault('PARSE', 'The image is truncated, or is not a PNG, JPEG, GIF, WebP or AVIF file.')
    }
  }
}

function tryMeta(bytes: Uint8Array): ImageMeta | undefined {
  try {
    const meta = imageMeta(bytes)
    return meta.width > 0 && meta.height > 0 ? meta : undefined
  } catch {
    return undefined
  }
}

/** From the `eXIf` chunk. As in browsers, it counts only before the picture's data. */
function pngOrientation(source: Source, head: Uint8Array): number | undefined {
  for (let at = 8; at + 12 <= source.stats.size;) {
    const header = at + 8 <= head.length ? head.subarray(at, at + 8) : source.bytes(at, at + 8)
    const [length, name] = [viewOf(header).getUint32(0), latin1(header.subarray(4))]
    if (name === 'IDAT') break
    if (name === 'eXIf')
      return quietly(() =>
        orientationIn(viewOf(source.bytes(at + 8, at + 8 + Math.min(length, HEAD_BYTES)))),
      ) as number | undefined
    at += length + 12
  }
  return undefined
}

/** From the `EXIF` chunk, which comes after the picture. A flag in the header says whether there is one. */
function webpOrientation(source: Source, head: Uint8Array): number | undefined {
  if (latin1(head.subarray(12, 16)) !== 'VP8X' || !(head[20]! & 8)) return undefined
  for (let at = 12; at + 8 <= source.stats.size;) {
    const header = source.bytes(at, at + 8)
    const length = viewOf(header).getUint32(4, true)
    if (latin1(header.subarray(0, 4)) === 'EXIF') {
      const exif = source.bytes(at + 8, at + 8 + Math.min(length, HEAD_BYTES))
      return quietly(() => orientationIn(viewOf(exif.subarray(exif[0] === 0x45 ? 6 : 0)))) as
        number | undefined
    }
    at += 8 + length + (length % 2)
  }
  return undefined
}

function orientationIn(tiff: DataView): number | undefined {
  const isLittle = tiff.getUint8(0) === 0x49
  const table = tiff.getUint32(4, isLittle)
  for (let i = 0; i < tiff.getUint16(table, isLittle); i++)
    if (tiff.getUint16(table + 2 + i * 12, isLittle) === 0x112)
      return tiff.getUint16(table + 10 + i * 12, isLittle)
  return undefined
}

/** AVIF keeps its orientation in a box of nine bytes, as quarter turns. */
function isRotated(head: Uint8Array): boolean {
  const at = latin1(head.subarray(0, 4096)).indexOf('\0\0\0\tirot')
  return at >= 0 && head[at + 8]! % 2 === 1
}

function measureSvg(source: Source): Dimensions | null {
  const { size } = source.stats
  const isSmall = size <= 16 * HEAD_BYTES
  const headOf = (length: number): string =>
    (isSmall ? source.text() : latin1(source.bytes(0, length))).replace(/<!--.*?(?:-->|$)/gs, '')
  let bare = headOf(HEAD_BYTES)
  // draw.io keeps its whole diagram in an attribute of the opening tag.
  if (!isSmall && !openingTag(bare)) bare = headOf(LONGEST_HEAD)
  if (!SVG_START.test(bare)) throw new Fault('PARSE', 'This is not an SVG image: it has no <svg> element.')
  const tag = openingTag(bare) ?? ''
  const tail = isSmall ? bare : latin1(source.bytes(size - HEAD_BYTES))
  if (!tag.endsWith('/>') && !/<\/(?:\w+:)?svg\s*>/.test(tail)) throw cutShort()

  const isFont =
    /<font[\s>]/.test(bare) && !/<(?:text|path|rect|circle|ellipse|use|image|polygon|line)[\s>]/.test(bare)
  const meta = isFont ? undefined : tryMeta(new TextEncoder().encode(tag))
  return meta ? { width: meta.width, height: meta.height } : null
}
