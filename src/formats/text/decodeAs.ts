// Windows-1252 from 0x80 to 0x9F. Some versions of Node decode it as Latin-1, which lacks these.
const HIGH = '€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ'

export function latin1(bytes: Uint8Array): string {
  let text = ''
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192))
  return text
}

/** A byte that the encoding leaves undefined becomes U+FFFD. */
export function windows1252(bytes: Uint8Array): string {
  const units = new Uint16Array(bytes)
  for (let i = 0; i < units.length; i++)
    if (units[i]! >= 0x80 && units[i]! < 0xa0) units[i] = HIGH.charCodeAt(units[i]! - 0x80)
  return new TextDecoder('utf-16le').decode(units)
}

/** Undefined where the bytes are not valid in that encoding, or the label names none. */
export function decodeAs(bytes: Uint8Array, label: string): string | undefined {
  try {
    const decoder = new TextDecoder(label, { fatal: true, ignoreBOM: true })
    if (decoder.encoding !== 'windows-1252') return decoder.decode(bytes)
    const text = windows1252(bytes)
    return text.includes('\uFFFD') ? undefined : text
  } catch {
    return undefined
  }
}
