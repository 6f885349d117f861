/** A word as the index spells it, and its place in the text. */
export type OnWord = (term: string, start: number, end: number) => void

const UNSPACED =
  '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}ー'
const WORD = new RegExp(`([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`, 'uy')
/** For each ASCII code: `LOWER` for a small letter or a digit, `UPPER` for a capital, and otherwise 0. */
const [LOWER, UPPER] = [1, 2]
const ASCII = Uint8Array.from({ length: 128 }, (_, code) => {
  const char = String.fromCharCode(code)
  return /[a-z\d]/.test(char) ? LOWER : /[A-Z]/.test(char) ? UPPER : 0
})
const LONGEST_TERM = 48

const UNSPACED_START = new RegExp(`^[${UNSPACED}]`, 'u')
export const isUnspaced = (term: string): boolean => UNSPACED_START.test(term)

/** Letters that Unicode does not split into a base and an accent. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
}

/** Normalising is slow, and most words come again. */
const folded = new Map<string, string>()
const MAX_FOLDED = 50_000

function fold(word: string): string {
  let term = folded.get(word)
  if (term !== undefined) return term
  term = word
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]|[^\p{L}\p{N}\p{M}]/gu, '')
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN_LETTERS[letter]!)
    .normalize()
  if (folded.size === MAX_FOLDED) folded.clear()
  folded.set(word, term)
  return term
}

/** Each pair of characters, and then the last character alone, so that every character starts a term. */
function eachPair(run: string, start: number, onWord: OnWord): void {
  const characters = [...run]
  characters.forEach((character, i) => {
    const pair = character + (characters[i + 1] ?? '')
    onWord(pair.normalize('NFKC'), start, start + pair.length)
    start += character.length
  })
}

/** Reads the word that starts here, in any script. Returns its end, which is `start` if there is none. */
function readWord(text: string, start: number, onWord: OnWord): number {
  WORD.lastIndex = start
  const { 0: word = '', 1: unspaced } = WORD.exec(text) ?? []
  const term = !unspaced && fold(word.slice(0, LONGEST_TERM))
  if (unspaced) eachPair(unspaced, start, onWord)
  else if (term) onWord(term, start, start + word.length)
  return start + word.length
}

/** Finds a text's words, without case and accents. Most are ASCII, and need no regular expression. */
export function eachWord(text: string, onWord: OnWord): void {
  for (let start = 0, end = 0; start < text.length; start = end = Math.max(end, start + 1)) {
    let code = 0
    let cases = 0
    while (end < text.length && (code = text.charCodeAt(end)) < 128 && ASCII[code]) {
      cases |= ASCII[code]!
      end++
    }
    if (code >= 128) end = readWord(text, start, onWord)
    else if (end > start) {
      const word = text.slice(start, Math.min(end, start + LONGEST_TERM))
      onWord(cases & UPPER ? word.toLowerCase() : word, start, end)
    }
  }
}

/** The words of a query. The single character after a run of pairs would only match at the end of a run. */
export function wordsOfQuery(query: string): string[] {
  const words: string[] = []
  let lastEnd = 0
  eachWord(query, (term, _start, end) => {
    if (end > lastEnd) words.push(term)
    lastEnd = end
  })
  return words.filter((word, i) => words.lastIndexOf(word) === i)
}

/** Whether one word can become the other within this many insertions, deletions, replacements or swaps. */
export function isWithin(a: string, b: string, edits: number): boolean {
  if (Math.abs(a.length - b.length) > edits) return false
  let at = 0
  while (at < a.length && a[at] === b[at]) at++
  if (at === a.length || at === b.length) return true
  const rest = (inA: number, inB: number): boolean =>
    isWithin(a.slice(at + inA), b.slice(at + inB), edits - 1)
  return (
    edits > 0 &&
    (rest(1, 1) || rest(1, 0) || rest(0, 1) || (a[at] === b[at + 1] && a[at + 1] === b[at] && rest(2, 2)))
  )
}
