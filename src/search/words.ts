/** A word as the index spells it, and its place in the text. */
export type OnWord = (term: string, start: number, end: number) => void

const UNSPACED =
  '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}ー'
const WORD = new RegExp(`([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`, 'uy')
/** By character code: whether it is an ASCII letter or digit. */
const IS_IN_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[a-z\d]/i.test(String.fromCharCode(code))),
)
const isCapital = (code: number): boolean => code >= 65 && code <= 90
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

/** For scripts without spaces: each pair of characters, then the last one alone, so that every character starts a term. */
function eachPair(run: string, start: number, onWord: OnWord): void {
  const characters = [...run]
  characters.forEach((character, i) => {
    const pair = character + (characters[i + 1] ?? '')
    onWord(pair.normalize('NFKC'), start, start + pair.length)
    start += character.length
  })
}

/** Reads the word that starts here, in any script. Returns its end, which is `start` if there is none. */
function readAnyWord(text: string, start: number, onWord: OnWord): number {
  WORD.lastIndex = start
  const { 0: word = '', 1: unspaced } = WORD.exec(text) ?? []
  const end = start + word.length
  if (unspaced) return (eachPair(unspaced, start, onWord), end)
  const term = fold(word.slice(0, LONGEST_TERM))
  if (term) onWord(term, start, end)
  return end
}

/** The same, but faster for an ASCII word, which needs no regular expression and often no change of case. */
function readWord(text: string, start: number, onWord: OnWord): number {
  let end = start
  let hasCapital = false
  for (; end < text.length; end++) {
    const code = text.charCodeAt(end)
    if (code >= 128) return readAnyWord(text, start, onWord)
    if (!IS_IN_WORD[code]) break
    hasCapital ||= isCapital(code)
  }
  if (end === start) return end
  const word = text.slice(start, Math.min(end, start + LONGEST_TERM))
  onWord(hasCapital ? word.toLowerCase() : word, start, end)
  return end
}

/** Finds a text's words, without case and accents. */
export function eachWord(text: string, onWord: OnWord): void {
  for (let at = 0; at < text.length;) at = Math.max(readWord(text, at, onWord), at + 1)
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
