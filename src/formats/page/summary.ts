import type { Summary } from '../../store/types.js'
import { scanHtml } from './scanHtml.js'
import { isExcerptEnd } from './syntax.js'

const WORDS_PER_MINUTE = 200
/** Scripts without spaces, in pieces: the segmenter takes quadratic time on a long text. */
const UNSPACED =
  /([\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]{1,300})/u
const INLINE =
  /^(?:a|abbr|b|bd[io]|cite|code|del|dfn|em|font|i|ins|kbd|mark|q|s|samp|small|span|strong|sub|sup|time|tt|u|var|wbr|img|ruby|picture|source|svg|math|video|audio|track|input)$/
const UNSEEN = /^(?:script|style|title|template|noscript|rt|rp|svg|annotation)$/
/** The marks of footnotes, and the titles of alerts. */
const FURNITURE = /\b(?:footnote-(?:back)?ref|markdown-alert-title)\b/

const BOX = /^(?:div|details|aside)$/
const ASIDE = /\b(?:markdown-alert|directive-)/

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
  const blocks = [{ name: '', text: '', isAside: false }]
  let skipping: string | undefined
  let more: number | undefined
  let isInFormula = false
  /** For each open box, whether it is an alert or a directive, or lies in one. */
  const boxes: boolean[] = []
  const startBlock = (name: string): number => blocks.push({ name, text: '', isAside: boxes.at(-1) ?? false })
  const isBlock = (name: string): boolean => !skipping && !isInFormula && !INLINE.test(name)
  scanHtml(html, {
    open({ name, attributes }) {
      const classes = attributes.get('class')?.value ?? ''
      if (BOX.test(name)) boxes.push(boxes.at(-1) || name === 'aside' || ASIDE.test(classes))
      isInFormula ||= name === 'math'
      if (UNSEEN.test(name) || FURNITURE.test(classes)) skipping ??= name
      else if (name === 'br') blocks.at(-1)!.text += ' '
      else if (isBlock(name)) startBlock(name)
    },
    close(name) {
      if (BOX.test(name)) boxes.pop()
      if (name === skipping) skipping = undefined
      else if (name === 'math') isInFormula = false
      else if (isBlock(name)) startBlock('')
    },
    text: (text) => skipping ?? (blocks.at(-1)!.text += text),
    comment: (text) => isExcerptEnd(text) && (more ??= startBlock('') - 1),
  })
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
