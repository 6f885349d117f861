import type { Source } from '../plugin.js'
import { latin1 } from '../text/decodeAs.js'

const TAIL_BYTES = 16 * 1024

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

/** Whether an image is truncated. Extra data after its end, which cameras and editors append, is fine. */
export function isTruncated(type: string | undefined, source: Source, head: Uint8Array): boolean {
  const { size } = source.stats
  const tail = (): string =>
    latin1(size <= head.length ? head.subarray(-TAIL_BYTES) : source.bytes(size - TAIL_BYTES))
  switch (type) {
    case 'png':
      return !tail().includes('IEND') && lacksEndChunk(source)
    case 'jpg':
      return endsInScan(tail(), size > TAIL_BYTES)
    case 'gif':
      return !/\0;.{0,32}$|^\0+$/s.test(tail().replace(/(?<=;)\0+$/, ''))
    case 'webp':
      return viewOf(head).getUint32(4, true) + 8 > size
    case 'avif':
      return endsInBox(source)
    default:
      return false
  }
}

function lacksEndChunk(source: Source): boolean {
  for (let at = 8; at + 12 <= source.stats.size;) {
    const header = source.bytes(at, at + 8)
    const name = latin1(header.subarray(4))
    if (name === 'IEND' || !/^[a-z]{4}$/i.test(name)) return false
    at += viewOf(header).getUint32(0) + 12
  }
  return true
}

/** Inside a JPEG's picture data, 0xFF is followed by 0 or a restart marker. Anything else lies past its end. */
function endsInScan(tail: string, isPartial: boolean): boolean {
  const scan = tail.slice(tail.lastIndexOf('\xff\xda') + 2)
  if (/\xff[^\0\xd0-\xd7\xff]/.test(scan)) return false
  return !isPartial || scan.includes('\xff\0')
}

function endsInBox(source: Source): boolean {
  const { size } = source.stats
  let at = 0
  for (let boxes = 0; at + 8 <= size && boxes < 1000; boxes++) {
    const header = source.bytes(at, at + 16)
    let length = viewOf(header).getUint32(0)
    if (length === 1 && header.length === 16) length = Number(viewOf(header).getBigUint64(8))
    if (length < 8 || !/^[ -~]{4}$/.test(latin1(header.subarray(4, 8)))) return false
    at += length
  }
  return at > size
}
