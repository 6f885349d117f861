import { alert } from '@mdit/plugin-alert'
import { footnote } from '@mdit/plugin-footnote'
import type { MarkdownIt, StateCore } from 'markdown-it'
import type { Untyped } from '../../../util/untyped.js'

/** The length of a link after its `www.`: without the punctuation, entity or unmatched `)` that follows it. */
function wwwLength(text: string, at: number): number {
  const [link = ''] =
    /^[\p{L}\d_-]+(?:\.[\p{L}\d_-]+)+(?::\d+)?(?:[/?#][^\s<]*)?/u.exec(text.slice(at, at + 4096)) ?? []
  let unmatched = link.split(')').length - link.split('(').length
  for (let end = link.length; end > 0; end--) {
    const last = link[end - 1]!
    if (last === ';')
      end -= (/&[a-z\d]+;$/i.exec(link.slice(Math.max(0, end - 32), end))?.[0].length ?? 1) - 1
    else if (last === ')' ? unmatched-- <= 0 : !'?!.,:*_~\'"'.includes(last)) return end
  }
  return 0
}

function addCheckboxes({ tokens, Token }: StateCore): void {
  tokens.forEach(({ content, children }, i) => {
    const first = children?.[0]
    const mark = tokens[i - 2]?.type === 'list_item_open' && /^\[([ xX])\] /.exec(content)
    if (!mark || !first?.content.startsWith(mark[0])) return
    const box = new Token('html_inline', '', 0)
    box.content = `<input type="checkbox" disabled${mark[1] === ' ' ? '' : ' checked'}>`
    first.content = first.content.slice(3)
    children!.unshift(box)
  })
}

/** A footnote's label counts in any letter case. The plugin keeps the labels in `env`, and compares them exactly. */
function foldFootnoteLabels(md: MarkdownIt): void {
  const fold = (label: string | symbol): string => String(label).toLowerCase()
  md.core.ruler.after('block', 'fold_notes', ({ tokens, env }) => {
    const { footnotes } = env as Untyped
    if (!footnotes) return
    for (const { type, meta } of tokens as Untyped[])
      if (type === 'footnote_reference_open') meta.label = fold(meta.label)
    footnotes.refs = new Proxy(
      Object.fromEntries(Object.keys(footnotes.refs).map((key) => [fold(key), -1])),
      {
        get: (refs, key) => refs[fold(key)],
        set: (refs, key, value) => Reflect.set(refs, fold(key), value),
      },
    )
  })
  md.core.ruler.after('inline', 'fold_marks', ({ env }) => {
    for (const used of (env as Untyped).footnotes?.list ?? []) used.label &&= fold(used.label)
  })
}

/** What GitHub has beyond markdown-it's tables and strikethrough. */
export function github(md: MarkdownIt): void {
  md.use(footnote).use(foldFootnoteLabels).use(alert, { deep: true })
  // `^[note]` is Pandoc's, and text on GitHub.
  md.inline.ruler.disable('footnoteInline')
  md.linkify.set({ fuzzyLink: false }).add('www.', {
    validate: wwwLength,
    normalize: (match: { url: string }) => void (match.url = `http://${match.url}`),
  })
  md.renderer.rules.s_open = () => '<del>'
  md.renderer.rules.s_close = () => '</del>'
  md.renderer.rules.alert_title = (tokens, i) =>
    `<p class="markdown-alert-title">${tokens[i]!.markup.replace(/./, (first) => first.toUpperCase())}</p>\n`
  md.core.ruler.push('task_lists', addCheckboxes)
}
