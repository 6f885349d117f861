import { crc32, deflateSync } from 'node:zlib'

const be = (value, bytes) => Buffer.from(value.toString(16).padStart(bytes * 2, '0'), 'hex')
const le = (value, bytes) => be(value, bytes).reverse()
const join = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)))

export function png(width, height) {
  const chunk = (name, data) => join(be(data.length, 4), name, data, be(crc32(join(name, data)), 4))
  const header = join(be(width, 4), be(height, 4), '\x08\0\0\0\0')
  const pixels = deflateSync(Buffer.alloc((width + 1) * height))
  return join('\x89PNG\r\n\x1a\n', chunk('IHDR', header), chunk('IDAT', pixels), chunk('IEND', join('')))
}

export function jpeg(width, height, orientation = 1) {
  const segment = (marker, data) => join('\xff', marker, be(data.length + 2, 2), data)
  const exif = join(
    'Exif\0\0MM\0*',
    be(8, 4),
    be(1, 2),
    be(0x112, 2),
    be(3, 2),
    be(1, 4),
    be(orientation, 2),
    be(0, 6),
  )
  const frame = join('\x08', be(height, 2), be(width, 2), '\x01\x01\x11\0')
  const scan = join(segment('\xda', join('\x01\x01\0\0\x3f\0')), 'ab\xff\0'.repeat(100))
  return join('\xff\xd8', segment('\xe1', exif), segment('\xc0', frame), scan, '\xff\xd9')
}

export const gif = (width, height) =>
  join(
    'GIF89a',
    le(width, 2),
    le(height, 2),
    '\x80\0\0\0\0\0\xff\xff\xff,\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;',
  )

export const webp = (width, height) =>
  join(
    'RIFF',
    le(122, 4),
    'WEBPVP8X',
    le(10, 4),
    le(0, 4),
    le(width - 1, 3),
    le(height - 1, 3),
    'x'.repeat(100),
  )

export function avif(width, height, quarterTurns = 0) {
  const box = (name, ...parts) => join(be(join(...parts).length + 8, 4), name, ...parts)
  const properties = box(
    'ipco',
    box('ispe', be(0, 4), be(width, 4), be(height, 4)),
    box('irot', be(quarterTurns, 1)),
  )
  return join(
    box('ftyp', 'avif\0\0\0\0avifmif1'),
    box('meta', be(0, 4), box('iprp', properties)),
    box('mdat', 'x'.repeat(200)),
  )
}
