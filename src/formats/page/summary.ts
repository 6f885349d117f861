import type { Summary } from '../../store/types.js'
import { scanHtml } from './scanHtml.js'

const WORDS_PER_MINUTE = 200
/** Scripts without spaces, in pieces: the segmenter takes quadratic time on a long text. */
const UNSPACED =
  /([\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]{1,300})/u
const INLINE =
  /^(?:a|abbr|b|bd[io]|cite|code|del|dfn|em|font|i|ins|kbd|mark|q|s|samp|small|span|strong|sub|sup|time|tt|u|var|wbr|img|ruby)$/
const UNSEEN = /^(?:script|style|title|template|noscript|rt|rp)$/
/** The marks of footnotes, and the titles of alerts. */
const FURNITURE = /\b(?:footnote-(?:back)?ref|markdown-alert-title)\b/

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
  const blocks = [{ name: '', text: '' }]
  let skipping: string | undefined
  let more: number | undefined
  const startBlock = (name: string): number => blocks.push({ name, text: '' })
  scanHtml(html, {
    open({ name, attributes }) {
      if (UNSEEN.test(name) || FURNITURE.test(attributes.get('class')?.value ?? '')) skipping ??= name
      else if (name === 'br') blocks.at(-1)!.text += ' '
      else if (!INLINE.test(name)) startBlock(name)
    },
    close(name) {
      if (name === skipping) skipping = undefined
      else if (!INLINE.test(name)) startBlock('')
    },
    text: (text) => skipping ?? (blocks.at(-1)!.text += text),
    comment: (text) => /^more$/i.test(text.trim()) && (more ??= startBlock('') - 1),
  })
  const prose = blocks.slice(0, more).filter(({ name, text }) => !/^h[1-6]$/.test(name) && text.trim())
  const chosen = more === undefined ? [prose.find(({ name }) => name === 'p') ?? prose[0]] : prose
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
