// What text looks like when it is read in the wrong encoding.

const LETTER = 'A-Za-zÀ-ÖØ-öø-ÿ'

/** Signs that rule out Windows-1252. Western text has none of them. */
export const NOT_WESTERN = new RegExp(
  [
    '\uFFFD', // a byte that it leaves undefined
    // UTF-8 with damage elsewhere; but a word in capitals may end in Ã, before a closing quote.
    `(?!(?<=[A-ZÇ])Ã[»›\xa0](?![${LETTER}]))[ÂÃ][\xa0-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ˜™š›œžŸ]|â€`,
    '(?!(.)\\1{3})[¡-ª¬-º¼-ÿ]{4}', // words of another script
    '(?<![A-Za-zÀ-ÿ])[À-ÿ]{3}(?![A-Za-z])',
    `(?!(?<![${LETTER}])[cdkmN]?m³)(?!(?<=\\b[cdkmN])m³)[${LETTER}][¡¢£¤¥¦§¨©ª¬¯±µ¶¸¹³¼½¾¿÷ƒˆ‰†‡˜‹›][${LETTER}]`, // Central European letters inside a word
    '(?!‚[À-ÿ][A-Za-zß])[¤¦¨¬¯¸ƒˆ‚˜][^\\0-\\x7f]|[^\\0-\\x7f\xa0][¤¦¨¬¯¸ƒˆ‚˜]|ƒ[@-~]', // two-byte characters
    '(?:[À-ÿ][¡-©¬-¹¼-¿]|[¡-©¬-¹¼-¿][À-ÿ]){2}|[“”–—][À-ÿ][“”–—•˜Œ][{|}~^`\\\\]',
  ].join('|'),
)

const ODD = new RegExp(
  [
    '[\\x80-\\x9f\\p{Co}\\p{Cn}\\uFFFD\\u2500-\\u259f]', // no character, or a box's corner
    '\\p{Ll}(?![A-Z])\\p{Lu}|(?![a-z])\\p{Ll}\\p{Lu}', // a capital inside a word
    '\\p{sc=Latn}(?![\\p{sc=Latn}\\p{Lm}µ])\\p{L}|(?![\\p{sc=Latn}\\p{Lm}µ])\\p{L}\\p{sc=Latn}', // two scripts in one word
    '(?<=\\p{L})(?![\\0-\\x7f‘’´–—…·\\xad\\xa0\\u3000-\\u30ff\\uff00-\\uff65“”])[\\p{S}\\p{P}\\p{No}ˆˇ](?=\\p{L})', // a symbol inside a word
    '(?<![\\p{L}\\d])[¡¿¢£¤¥¦¨¬¯±¶¸¹³¼¾˘˛˙˝](?<![¡¿£])(?=\\p{Ll})|(?<=\\p{Ll}{2})[±¹³¶¼¾¿¡]', // or at its edge
    '\\p{sc=Latn}\\p{M}', // another script's vowel sign
    '(?:(?![A-Za-z])\\p{sc=Latn}){5}', // a word of only accented letters
    '(?![A-Z])\\p{Lu}\\p{sc=Latn}(?<=\\p{Lu})\\p{Ll}{2}', // a quote that has become a capital
  ].join('|'),
  'gu',
)

export const countUnlikely = (text: string): number => text.match(ODD)?.length ?? 0

/** Each language's letters beyond ASCII, by the encoding that it is written in. */
const WESTERN =
  'àâæçéèêëîïôœùûüÿ äöüßé áéíñóúüªº áâãàçéêíóôõúüªº àèéìíòóù æøåéèóô åäöéšž áðéíóúýþæö áðíóúýæø àçèéíïòóúü áéëïóöüè äöõüšž'
const CENTRAL = 'áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ'
const ALPHABETS: Record<string, string> = {
  'windows-1252': WESTERN,
  macintosh: WESTERN,
  'windows-1250': CENTRAL,
  'iso-8859-2': CENTRAL,
  'windows-1254': 'çğıöşüâîûİ',
  'windows-1257': 'ąčęėįšųūž āčēģīķļņšūž äöõüšž',
}

/** Whether nearly all accented letters belong to one language of this encoding. True where it has no Latin alphabets. */
export function fitsALanguage(text: string, encoding: string): boolean {
  const letters = text.match(/(?![A-Za-zµ])\p{L}/gu) ?? []
  const countForeign = (alphabet: string): number =>
    letters.filter((one) => !alphabet.includes(one === 'İ' ? one : one.toLowerCase())).length
  return (
    ALPHABETS[encoding]?.split(' ').some((alphabet) => countForeign(alphabet) <= letters.length / 30) ?? true
  )
}
