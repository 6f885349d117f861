import type { Heading } from '../../store/types.js'
import { andThen, attempt, lazy, type Eventually } from '../../util/eventually.js'
import { toRelative } from '../../util/paths.js'
import { maskConstants } from '../constants.js'
import { codeOf, placeOf, shiftFault, shiftWarnings } from '../fault.js'
import type { Parsed, Source } from '../plugin.js'
import { splitFrontMatter, type Page } from './frontMatter.js'
import { isHtmlPath, isMdxPath } from './kinds.js'
import { splitSlots } from './slots.js'
import { imagesIn, targetOf } from './target.js'
import type { FlatHeading, Outline, PageSettings, Part } from './types.js'

const markdown = lazy(() => import('./markdown/index.js'))
const html = lazy(() => import('./html.js'))

export const outlinePage = (part: Part, options: PageSettings): Eventually<Outline> =>
  isHtmlPath(part.path)
    ? andThen(html(), ({ outlineHtml }) => outlineHtml(part.content))
    : andThen(markdown(), ({ outlineMarkdown }) => outlineMarkdown(part, options))

export function renderPage(part: Part, options: PageSettings): Eventually<string> {
  if (!isHtmlPath(part.path))
    return andThen(markdown(), ({ renderMarkdown }) => renderMarkdown(part, options))
  return (options.headingIds ?? (options.toc || options.links))
    ? andThen(outlinePage(part, options), (outline) => outline.html())
    : part.content
}

export async function parseWithFeatures(source: Source, options: PageSettings): Promise<Parsed> {
  const { path, limits } = source
  const { text, fill } = maskConstants(source.text(), options.constants)
  const page = await splitFrontMatter(text, limits)
  const firstLine = text.slice(0, text.length - page.content.length).split('\n').length
  const {
    slotLines,
    warnings = [],
    ...slotted
  } = options.slots ? await splitSlots(page.content, firstLine, limits) : {}
  const parsed: Parsed & Page = fill({
    ...page,
    ...slotted,
    warnings: [...(page.warnings ?? []), ...warnings],
  })
  const compiler = options.mdx && isMdxPath(path, options.mdx.extensions) ? options.mdx : undefined
  if (!options.toc && !options.summary && !options.links && !compiler) return parsed

  const main = { path, content: parsed.content }
  const outline = await attempt(
    () => (compiler ? compiler.outline(main, options) : outlinePage(main, options)),
    (thrown) => Promise.reject(codeOf(thrown) === 'LIMIT' ? thrown : shiftFault(firstLine - 1, thrown)),
  )
  parsed.warnings = [...parsed.warnings!, ...shiftWarnings(firstLine - 1, outline.warnings)]
  if (outline.imports?.length) parsed.imports = outline.imports
  const levels = typeof options.toc === 'object' ? options.toc.levels : undefined
  if (options.toc) parsed.toc = nest(outline.headings.filter(({ level }) => levels?.includes(level) ?? true))
  if (options.summary) parsed.summary = (await import('./summary.js')).summarise(outline.html())
  if (!options.links) return parsed

  const parts: [Outline, firstLine: number][] = [[outline, firstLine]]
  for (const [i, [slot, { content }]] of Object.entries(parsed.slots ?? {}).entries())
    parts.push([await outlinePage({ path, content, slot }, options), Object.values(slotLines!)[i]!])
  for (const [{ warnings }, line] of parts.slice(1))
    parsed.warnings = [...parsed.warnings, ...shiftWarnings(line - 1, warnings)]
  const { anchorsInHtml } = await html()
  return {
    ...parsed,
    title: (outline.headings.find(({ level }) => level === 1) ?? outline.headings[0])?.text,
    links: [
      // These are paths, and not URLs.
      ...imagesIn(parsed.data).map((url) => ({
        url,
        line: placeOf(text, Math.max(0, text.indexOf(url))).line,
        type: 'image' as const,
        path: toRelative(`${path.dir}/${url}`),
      })),
      ...parts.flatMap(([part, first]) =>
        part.links().map((link) => ({ ...link, line: link.line + first - 1, ...targetOf(link.url, path) })),
      ),
    ],
    anchors: [
      ...new Set(
        parts.flatMap(([part]) => [
          ...part.headings.map(({ anchor }) => anchor),
          ...anchorsInHtml(part.html()),
        ]),
      ),
    ],
  }
}

function nest(headings: readonly FlatHeading[]): Heading[] {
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
