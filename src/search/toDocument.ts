import { weakMapMemoize } from 'reselect'
import { blocksOf } from '../formats/page/blocks.js'
import { outlinePage } from '../formats/page/features.js'
import { isMdxPath } from '../formats/page/kinds.js'
import { imagesIn } from '../formats/page/target.js'
import type { PageSettings } from '../formats/page/types.js'
import type { FileRecord } from '../store/types.js'
import { isContainer } from '../util/values.js'
import type { Passage, SearchDocument, Section } from './document.js'

const PASSAGE_CHARS = 2000
/** Each has a bit in a 32-bit number. A longer file has longer passages. */
const MAX_PASSAGES = 30

const tidy = (text: string): string => text.replace(/\s{2,}|[^\S ]/g, ' ').trim()

/** With `keys`, it also gives numbers and each key, once. */
function stringsIn(value: unknown, keys: Set<string> | undefined, found: string[] = []): string[] {
  if (typeof value === 'string' || (keys && typeof value === 'number')) found.push(String(value))
  else if (isContainer(value))
    for (const [key, item] of Object.entries(value)) {
      if (keys && !Array.isArray(value) && !keys.has(key)) found.push((keys.add(key), key))
      stringsIn(item, keys, found)
    }
  return found
}

/** Memoised, because the reader keeps an engine for each settings object. */
const forText = weakMapMemoize((own: PageSettings, isMdx: boolean): PageSettings => ({
  ...own,
  // Without `html`, MDX's tags would be read as text.
  html: own.html || (isMdx && 'sanitize'),
  markdown(md) {
    own.markdown?.(md)
    // Finding addresses in prose and encoding URLs are slow, and add no words.
    md.core.ruler.disable('linkify')
    md.normalizeLink = (url: string): string => url
  },
}))
const NO_SETTINGS: PageSettings = {}

async function sectionsOf(
  { path, content = '', slots = {} }: FileRecord,
  own: PageSettings,
): Promise<Section[]> {
  const settings = forText(own, isMdxPath(path, own.mdx?.extensions))
  const sections: [string, string, string][] = []
  for (const [slot, part] of [[undefined, { content }] as const, ...Object.entries(slots)]) {
    const outline = await outlinePage({ path, content: part.content, slot }, settings)
    sections.push(['', '', ''])
    for (const { name, id, text } of blocksOf(outline.html()).blocks) {
      if (/^h[1-6]$/.test(name)) sections.push([id ?? sections.at(-1)![0], text, ''])
      else sections.at(-1)![2] += ` ${text}`
    }
  }
  return sections
}

function toPassages(sections: readonly Section[]): Passage[] {
  const total = sections.reduce((sum, [, heading, text]) => sum + heading.length + text.length, 0)
  const size = Math.max(PASSAGE_CHARS, Math.ceil(total / (MAX_PASSAGES - 1)))
  const passages: Section[][] = [[]]
  let room = size
  for (const [anchor, heading, text] of sections) {
    let start = 0
    do {
      if (room <= 0) room = (passages.push([]), size)
      const space = text.slice(start + room, start + room + 200).search(/[ 。、]/)
      const end = Math.min(text.length, start + room + (space < 0 ? 200 : space + 1))
      passages.at(-1)!.push([anchor, start === 0 ? heading : '', text.slice(start, end).trim()])
      room -= end - start + (start === 0 ? heading.length : 0)
      start = end
    } while (start < text.length)
  }
  return passages
}

/** A file's text as a reader sees it, and then the strings of its data. `settings` are those of its pages plugin. */
export async function toDocument(
  file: FileRecord,
  settings = NO_SETTINGS,
  withKeys = false,
): Promise<SearchDocument> {
  const { path, url, data, content } = file
  const body: Section[] =
    file.type === 'page'
      ? await sectionsOf(file, settings)
      : [['', '', typeof content === 'string' ? content : '']]
  const own = typeof data?.title === 'string' && data.title
  const title: string = file.title || own || tidy(body.find(([, heading]) => heading)?.[1] ?? '') || path.name
  const skipped = new Set([title, ...(file.type === 'page' ? imagesIn(data) : [])])
  const strings = stringsIn(data, withKeys && file.type === 'datafile' ? new Set() : undefined).filter(
    (text) => !skipped.has(text),
  )
  const sections = [...body, ['', '', strings.join(' · ')] as const]
    .map(([anchor, heading, text]): Section => [anchor, tidy(heading), tidy(text)])
    .filter(([, heading, text]) => heading || text)
  return { path: path.relative, url, title, passages: toPassages(sections) }
}
