import { ALWAYS_FITS } from '../heap.js'

const NOTHING_MUCH = { depth: 0, bytes: 0 }
/** V8 keeps one copy of each key, and of each string up to this length. */
const SHARED_LENGTH = 10
/** With more keys than this, an object is a hash table. */
const FAST_KEYS = 128
const SEEN_BITS = 2 ** 26

/** Scans a long text once, for its nesting depth and an estimate of its value's size on V8's heap. */
export function weighJson(text: string): { depth: number; bytes: number } {
  if (text.length < ALWAYS_FITS) return NOTHING_MUCH
  const seen = new Uint8Array(Math.min(SEEN_BITS / 8, 2 ** Math.ceil(Math.log2(text.length / 2))))
  function isNew(hash: number): boolean {
    const [at, bit] = [(hash >>> 3) & (seen.length - 1), 1 << (hash & 7)]
    return seen[at] !== (seen[at]! |= bit)
  }
  /** For each open bracket: its number of keys, and a hash of their sequence, which stands for its hidden class. */
  const keys = new Int32Array(1024)
  const shapes = new Int32Array(1024)
  let [level, depth, bytes] = [0, 0, 0]
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === 34) {
      const start = at
      let hash = 0
      for (let one; ++at < text.length && (one = text.charCodeAt(at)) !== 34; at += one === 92 ? 1 : 0)
        hash = Math.imul(hash ^ one, 0x2c1b3c6d) ^ (hash >>> 15)
      const length = at - start - 1
      const isKey = text.charCodeAt(at + 1) === 58
      if ((!isKey && length > SHARED_LENGTH) || isNew(hash)) bytes += 24 + length
      if (!isKey) continue
      // A key that is a number makes a table of elements.
      if (text.charCodeAt(start + 1) >> 4 === 3) bytes += 150
      const slot = level & 1023
      shapes[slot] = Math.imul(shapes[slot]! + hash + 1, 0x9e3779b1)
      if (++keys[slot]! >= FAST_KEYS) bytes += keys[slot] === FAST_KEYS ? FAST_KEYS * 56 : 56
      else if (isNew(shapes[slot] >>> 5)) bytes += 130
    } else if (code === 44) bytes += 8
    else if (code === 91 || code === 123) {
      depth = Math.max(depth, ++level)
      keys[level & 1023] = shapes[level & 1023] = 0
      const isEmpty = text.charCodeAt(at + 1) === code + 2
      bytes += (code === 91) === isEmpty ? 32 : 56
    } else if (code === 93 || code === 125) level--
    // A fraction is an object of its own, except in an array of numbers.
    else if (code === 46 && keys[level & 1023]! > 0) bytes += 16
  }
  return { depth, bytes }
}
