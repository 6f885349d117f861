/**
 * A word as the index spells it, and its place in the text. A part is no word of its own: `tide` and `tidetable` in
 * `useTideTable`, `dryrun` in `dry-run`, or `c` in `C#`.
 */
export type OnWord = (term: string, start: number, end: number, isPart?: boolean) => void

const UNSPACED =
  '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}ー'
/** A soft hyphen and a joiner cannot be seen, and do not end a word. */
const WORD = new RegExp(
  `([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}\\xad\\u2060\\u200d])+`,
  'uy',
)
/** A version such as `v1.2.3`, or a name such as `C#`, or the `C++` of `C++20`. */
const WITH_SIGNS = /v?(\d{1,9}(?:\.\d{1,9}){1,4})(?![\da-z])|[a-z](?:#|\+\+)(?![a-z_#+])/iy
/** Where a part of a name begins: `use|Tide|Table`, `HTML|Element`. */
const HUMP = /(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g
/** By character code: whether it is an ASCII letter or digit. */
const IS_IN_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[a-z\d]/i.test(String.fromCharCode(code))),
)
const isCapital = (code: number): boolean => code >= 65 && code <= 90
const LONGEST_TERM = 48
/** Two words with one of these between them are also typed as one. The last is Persian's half space. */
const JOINERS = '-_\u200c'

const UNSPACED_START = new RegExp(`^[${UNSPACED}]`, 'u')
export const isUnspaced = (term: string): boolean => UNSPACED_START.test(term)

/** Letters that Unicode does not split into a base and an accent, and those that Arabic and Persian keyboards type differently. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
  ك: 'ک',
  ي: 'ی',
  ى: 'ی',
  ة: 'ه',
}
/** Accents, the vowel marks of Hebrew and Arabic, and the stroke that stretches an Arabic word. */
const OPTIONAL = /[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670]|\u0640|[^\p{L}\p{N}\p{M}]/gu

/** Normalising is slow, and most words come again. */
const folded = new Map<string, string>()
const MAX_FOLDED = 50_000

function fold(word: string): string {
  let term = folded.get(word)
  if (term !== undefined) return term
  term = word
    .normalize('NFKD')
    .toLowerCase()
    .replace(OPTIONAL, '')
    .replace(/[ßæœøłđıςكيىة]/g, (letter) => PLAIN_LETTERS[letter]!)
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16))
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

/** Reads a word that has signs in it, if one starts here. Returns its end, or 0. */
function readWithSigns(text: string, start: number, onWord: OnWord): number {
  WITH_SIGNS.lastIndex = start
  const [all, version] = WITH_SIGNS.exec(text) ?? []
  if (!all) return 0
  onWord(version ?? all.toLowerCase(), start, start + all.length)
  for (const { 0: part, index } of all.matchAll(version ? /\d+/g : /^./g))
    onWord(part.toLowerCase(), start + index, start + index + part.length, true)
  return start + all.length
}

/** Each part of a name in code, and each two that follow one another. */
function eachPart(name: string, start: number, onWord: OnWord): void {
  const parts = name.split(HUMP)
  for (const [i, part] of parts.length > 1 ? parts.entries() : []) {
    const pair = parts.length > 2 && parts[i + 1] && part + parts[i + 1]
    for (const one of [part, pair])
      if (one && one.length > 1) onWord(one.toLowerCase(), start, start + one.length, true)
    start += part.length
  }
}

/** The same as `readAnyWord`, but faster for an ASCII word, which needs no regular expression and often no change of case. */
function readWord(text: string, start: number, onWord: OnWord): number {
  let end = start
  let lastCapital = -1
  for (; end < text.length; end++) {
    const code = text.charCodeAt(end)
    if (code >= 128) return readAnyWord(text, start, onWord)
    if (!IS_IN_WORD[code]) break
    if (isCapital(code)) lastCapital = end
  }
  if (end === start) return end
  const next = text[end]
  const signedEnd =
    next === '#' || next === '+' || (next === '.' && text[end - 1]! <= '9')
      ? readWithSigns(text, start, onWord)
      : 0
  if (signedEnd) return signedEnd
  const word = text.slice(start, Math.min(end, start + LONGEST_TERM))
  onWord(lastCapital >= 0 ? word.toLowerCase() : word, start, end)
  if (lastCapital > start) eachPart(word, start, onWord)
  return end
}

/** Finds a text's words, without case and accents, and their parts. */
export function eachWord(text: string, onWord: OnWord): void {
  let [last, lastStart, lastEnd] = ['', 0, -2]
  const withPairs: OnWord = (term, start, end, isPart) => {
    onWord(term, start, end, isPart)
    if (isPart) return
    const gap = start === lastEnd + 1 && text[lastEnd]
    if (gap && JOINERS.includes(gap) && last.length + term.length <= LONGEST_TERM)
      onWord(last + term, lastStart, end, true)
    last = term
    lastStart = start
    lastEnd = end
  }
  for (let at = 0; at < text.length;) at = Math.max(readWord(text, at, withPairs), at + 1)
}

/** `TideTable` becomes `Tide Table`. */
export const splitNames = (text: string): string => text.replace(HUMP, ' ')

/** The words of a query. The single character after a run of pairs would only match at the end of a run. */
export function wordsOfQuery(query: string): string[] {
  const words: string[] = []
  let lastEnd = 0
  eachWord(query, (term, _start, end, isPart) => {
    if (isPart) return
    if (end > lastEnd) words.push(term)
    lastEnd = end
  })
  return words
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
