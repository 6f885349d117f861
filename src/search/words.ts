/** A word as the index spells it, and its place in the text. */
export type OnWord = (term: string, start: number, end: number) => void

const UNSPACED =
  '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}ー'
/** The first choice is only a faster way to match the commonest words. */
const WORD = new RegExp(
  `[a-zA-Z\\d]+(?![a-zA-Z\\d]|[^\\0-\\x7f])|([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`,
  'gu',
)
const ASCII_WORD = /[a-z\d]+/gi
const NOT_ASCII = /[^\0-\x7f]/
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
  if (!NOT_ASCII.test(word)) return word.toLowerCase()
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

/**
 * Finds a text's words, without case and accents. Scripts without spaces give each pair of characters, and then the
 * last character alone, so that every character starts a term.
 */
export function eachWord(text: string, onWord: OnWord): void {
  for (const { 0: word, 1: run, index } of text.matchAll(NOT_ASCII.test(text) ? WORD : ASCII_WORD)) {
    if (!run) {
      const term = fold(word.slice(0, LONGEST_TERM))
      if (term) onWord(term, index, index + word.length)
      continue
    }
    const characters = run.match(/./gu)!
    let start = index
    characters.forEach((character, i) => {
      const pair = character + (characters[i + 1] ?? '')
      onWord(pair.normalize('NFKC'), start, start + pair.length)
      start += character.length
    })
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
