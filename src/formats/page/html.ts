import Slugger from 'github-slugger'
import { Parser } from 'htmlparser2'
import type { Rendered } from './types.js'

/** Lists an HTML page's headings, and gives an `id` to each that has none. All else stays as written. */
export function anchorHeadings(content: string): Rendered {
  const found: { level: number; text: string; id: string | undefined; nameEnd: number }[] = []
  const slugger = new Slugger()
  let open: (typeof found)[number] | undefined
  const parser: Parser = new Parser({
    onopentag(name, { id }) {
      if (id) slugger.occurrences[id] = 0
      if (/^h[1-6]$/.test(name))
        found.push((open = { level: Number(name[1]), text: '', id, nameEnd: parser.startIndex + 3 }))
    },
    ontext(text) {
      if (open) open.text += text
    },
    onclosetag(name) {
      if (/^h[1-6]$/.test(name)) open = undefined
    },
  })
  parser.end(content)

  let html = ''
  let copied = 0
  const headings = found.map(({ level, text: written, id, nameEnd }) => {
    const text = written.replace(/\s+/g, ' ').trim()
    const anchor = id || slugger.slug(/[\p{L}\p{N}]/u.test(text) ? text : 'section')
    if (!id) {
      html += `${content.slice(copied, nameEnd)} id="${anchor}"`
      copied = nameEnd
    }
    return { level, text, anchor }
  })
  return { html: html + content.slice(copied), headings }
}
