import { faultAt } from '../fault.js'

// Windows-1252 from 0x80 to 0x9F. Some versions of Node decode it as Latin-1, which lacks these.
const HIGH = '€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ'
const LETTER = 'A-Za-zÀ-ÖØ-öø-ÿ'

/** What other encodings look like when they are read as Windows-1252, and Western text does not. */
const SIGNS = new RegExp(
  [
    '\uFFFD', // a byte that it leaves undefined
    '[ÂÃ][\xa0-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ˜™š›œžŸ]|â€', // UTF-8 with damage elsewhere
    '(?!(.)\\1{3})[¡-ª¬-º¼-ÿ]{4}', // words of another script
    '(?<![A-Za-zÀ-ÿ])[À-ÿ]{3}(?![A-Za-z])',
    `[${LETTER}][¡¢£¤¥¦§¨©ª¬¯±µ¶¸¹³¼½¾¿÷ƒˆ‰†‡˜‹›][${LETTER}]`, // Central European letters inside a word
    '[¤¦¨¬¯¸ƒˆ‚˜][^\\0-\\x7f]|[^\\0-\\x7f][¤¦¨¬¯¸ƒˆ‚˜]|ƒ[@-~]', // two-byte characters
    '(?:[À-ÿ][¡-©¬-¹¼-¿]|[¡-©¬-¹¼-¿][À-ÿ]){2}|[“”–—][À-ÿ][“”–—•˜Œ][{|}~^`\\\\]',
  ].join('|'),
)

/** Text that is not Unicode: Windows-1252 where it reads as Western text, and otherwise an error. */
export function decodeLegacy(bytes: Uint8Array): string {
  const units = new Uint16Array(bytes)
  for (let i = 0; i < units.length; i++)
    if (units[i]! >= 0x80 && units[i]! < 0xa0) units[i] = HIGH.charCodeAt(units[i]! - 0x80)
  const text = new TextDecoder('utf-16le').decode(units)
  const sign = text.startsWith('ï»¿') ? 0 : text.search(SIGNS)
  if (sign < 0) return text
  const message =
    'The text is in an encoding other than UTF-8, UTF-16 or Windows-1252, or damaged. Save it as UTF-8.'
  throw faultAt('ENCODING', message, text, sign)
}
