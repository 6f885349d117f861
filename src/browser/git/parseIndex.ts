import { toNfc } from '../../util/paths.js'

// git's index. isomorphic-git reads only its version 2, and does not give the stages of a conflict.

export interface IndexEntry {
  readonly id: string
  readonly mode: number
  readonly size: number
  readonly mtimeMs: number
  readonly isConflicted: boolean
  /** `git add -N` */
  readonly isIntended: boolean
  /** git does not look at the file: `assume-unchanged`, or outside a sparse checkout. */
  readonly isSkipped: boolean
}

/** By path, with a leading slash. Throws for an index that keeps entries elsewhere. */
export function parseIndex(bytes: Uint8Array): Map<string, IndexEntry> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const decode = (part: Uint8Array): string => new TextDecoder().decode(part)
  const version = view.getUint32(4)
  if (decode(bytes.subarray(0, 4)) !== 'DIRC' || version < 2 || version > 4)
    throw new Error('its index has an unknown format')
  const entries = new Map<string, IndexEntry>()
  let [at, name]: [number, Uint8Array] = [12, new Uint8Array()]
  for (let left = view.getUint32(8); left > 0; left--) {
    const [start, flags] = [at, view.getUint16(at + 60)]
    const more = flags & 0x4000 ? view.getUint16(at + 62) : 0
    at += flags & 0x4000 ? 64 : 62
    // Version 4 says how much of the last name to drop, and has the rest.
    let dropped = version === 4 ? bytes[at]! & 127 : name.length
    while (version === 4 && bytes[at++]! & 128) dropped = (dropped + 1) * 128 + (bytes[at]! & 127)
    const end = bytes.indexOf(0, at)
    name = Uint8Array.of(...name.subarray(0, name.length - dropped), ...bytes.subarray(at, end))
    at = version === 4 ? end + 1 : start + ((end - start + 8) & ~7)
    entries.set(toNfc(`/${decode(name)}`), {
      id: Array.from(bytes.subarray(start + 40, start + 60), (byte) =>
        byte.toString(16).padStart(2, '0'),
      ).join(''),
      mode: view.getUint32(start + 24),
      size: view.getUint32(start + 36),
      mtimeMs: view.getUint32(start + 8) * 1000 + Math.floor(view.getUint32(start + 12) / 1e6),
      isConflicted: (flags & 0x3000) !== 0,
      isIntended: (more & 0x2000) !== 0,
      isSkipped: (flags & 0x8000) !== 0 || (more & 0x4000) !== 0,
    })
  }
  for (; at < bytes.length - 20; at += 8 + view.getUint32(at + 4))
    if (/^(?:link|sdir)$/.test(decode(bytes.subarray(at, at + 4))))
      throw new Error('its index is split or sparse')
  return entries
}
