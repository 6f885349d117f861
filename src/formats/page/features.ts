import type { FilePath, Heading } from '../../store/types.js'
import type { Parsed, Source } from '../plugin.js'
import { maskConstants } from './constants.js'
import { splitFrontMatter } from './frontMatter.js'
import { splitSlots } from './slots.js'
import type { FlatHeading, PageOptions, Rendered } from './types.js'

/** The table of contents comes from the same rendering as the page, so their anchors cannot differ. */
export async function renderPage(path: FilePath, content: string, options: PageOptions): Promise<Rendered> {
  if (!/^\.html?$/i.test(path.ext)) return (await import('./markdown.js')).renderMarkdown(content, options)
  return options.toc ? (await import('./html.js')).anchorHeadings(content) : { html: content, headings: [] }
}

export async function parseWithFeatures(source: Source, options: PageOptions): Promise<Parsed> {
  const { text, fill } = maskConstants(source.text(), options.constants)
  const page = await splitFrontMatter(text, source.limits)
  const firstLine = text.slice(0, text.length - page.content.length).split('\n').length
  const parsed = fill({
    ...page,
    ...(options.slots && (await splitSlots(page.content, firstLine, source.limits))),
  })
  if (!options.toc) return parsed
  return { ...parsed, toc: nest((await renderPage(source.path, parsed.content, options)).headings) }
}

function nest(headings: FlatHeading[]): Heading[] {
  const top: Heading[] = []
  const open: { level: number; children: Heading[] }[] = []
  for (const heading of headings) {
    while (open.length > 0 && open.at(-1)!.level >= heading.level) open.pop()
    const entry = { ...heading, children: [] }
    const siblings = open.at(-1)?.children ?? top
    siblings.push(entry)
    open.push(entry)
  }
  return top
}
