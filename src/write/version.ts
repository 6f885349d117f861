/** A 64-bit hash, and the length. It tells versions apart, but is not cryptographic. */
export function versionOf(bytes: Uint8Array): string {
  let [a, b] = [0x811c9dc5, 0x9e3779b9]
  for (let i = 0; i < bytes.length; i++) {
    a = Math.imul(a ^ bytes[i]!, 0x01000193)
    b = Math.imul(b ^ bytes[i]!, 0x85ebca6b)
    b ^= b >>> 15
  }
  return [a >>> 0, b >>> 0, bytes.length].map((part) => part.toString(36)).join('-')
}
