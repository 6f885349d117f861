import { scanHtml } from './scanHtml.js'
import { isExcerptEnd } from './syntax.js'

/** A run of text, with the name and the id of the tag that starts it. */
export interface TextBlock {
  readonly name: string
  readonly id?: string | undefined
  text: string
  readonly isAside: boolean
}

const INLINE =
  /^(?:a|abbr|b|bd[io]|cite|code|del|dfn|em|font|i|ins|kbd|mark|q|s|samp|small|span|strong|sub|sup|time|tt|u|var|wbr|img|ruby|picture|source|svg|math|video|audio|track|input)$/
const UNSEEN = /^(?:script|style|title|template|noscript|rt|rp|svg|annotation)$/
/** Footnote markers and alert titles, which are not part of the text. */
const DECORATION = /\b(?:footnote-(?:back)?ref|markdown-alert-title)\b/

const BOX = /^(?:div|details|aside)$/
const ASIDE = /\b(?:markdown-alert|directive-)/

/** The text that a reader sees of a rendered page. `more` counts the blocks above a comment that ends the excerpt. */
export function blocksOf(html: string): { blocks: TextBlock[]; more: number | undefined } {
  const blocks: TextBlock[] = [{ name: '', text: '', isAside: false }]
  let skipping: string | undefined
  let more: number | undefined
  let isInFormula = false
  /** For each open box, whether it is an alert or a directive, or lies in one. */
  const boxes: boolean[] = []
  const startBlock = (name: string, id?: string): number =>
    blocks.push({ name, id, text: '', isAside: boxes.at(-1) ?? false })
  const isBlock = (name: string): boolean => !skipping && !isInFormula && !INLINE.test(name)
  scanHtml(html, {
    open({ name, attributes }) {
      const classes = attributes.get('class')?.value ?? ''
      if (BOX.test(name)) boxes.push(boxes.at(-1) || name === 'aside' || ASIDE.test(classes))
      isInFormula ||= name === 'math'
      if (UNSEEN.test(name) || DECORATION.test(classes)) skipping ??= name
      else if (name === 'br') blocks.at(-1)!.text += ' '
      else if (isBlock(name)) startBlock(name, attributes.get('id')?.value)
    },
    close(name) {
      if (BOX.test(name)) boxes.pop()
      // The end tags of a ruby's annotations are optional.
      if (name === skipping || (name === 'ruby' && /^r[tp]$/.test(skipping ?? ''))) skipping = undefined
      else if (name === 'math') isInFormula = false
      else if (isBlock(name)) startBlock('')
    },
    text: (text) => skipping ?? (blocks.at(-1)!.text += text),
    comment: (text) => isExcerptEnd(text) && (more ??= startBlock('') - 1),
  })
  return { blocks, more }
}
