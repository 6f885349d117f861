import type { Summary } from '../../store/types.js'
import { blocksOf } from './blocks.js'

const WORDS_PER_MINUTE = 200
/** Scripts without spaces, in pieces: the segmenter takes quadratic time on a long text. */
const UNSPACED =
  /([\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]{1,300})/u

let segmenter: Intl.Segmenter | undefined

function countWords(text: string): number {
  let words = 0
  for (const [i, run] of text.split(UNSPACED).entries()) {
    if (i % 2 === 0) words += run.split(/[\s—]+/).filter((word) => /[\p{L}\p{N}]/u.test(word)).length
    else
      for (const { isWordLike } of (segmenter ??= new Intl.Segmenter('zh', { granularity: 'word' })).segment(
        run,
      ))
        words += isWordLike ? 1 : 0
  }
  return words
}

/** A rendered page's excerpt, which leaves headings out, and its length. */
export function summarise(html: string): Summary {
  const { blocks, more } = blocksOf(html)
  const prose = blocks.slice(0, more).filter(({ name, text }) => !/^h[1-6]$/.test(name) && text.trim())
  const paragraphs = prose.filter(({ name }) => name === 'p')
  const chosen =
    more === undefined ? [paragraphs.find(({ isAside }) => !isAside) ?? paragraphs[0] ?? prose[0]] : prose
  const words = blocks.reduce((sum, { text }) => sum + countWords(text), 0)
  return {
    excerpt: chosen
      .map((block) => block?.text)
      .join(' ')
      .replace(/\s+/g, ' ')
      .trim(),
    words,
    minutes: Math.ceil(words / WORDS_PER_MINUTE),
  }
}
