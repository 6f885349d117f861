import { quietly } from '../util/eventually.js'
import type { FilePath } from '../util/paths.js'
import type { CsvOptions } from './csv/table.js'
import { Place } from './edit/change.js'
import { placeOf } from './fault.js'
import type { Limits } from './limits.js'
import { findFrontMatter } from './page/frontMatter.js'
import type { Plugin, Source } from './plugin.js'

/** Gives the offset of a value in a text, or undefined if it has no text of its own. */
type OffsetOf = (place: Place) => number | undefined

async function inYaml(text: string, limits: Limits): Promise<OffsetOf> {
  const source = new (await import('./yaml/source.js')).YamlSource(text, limits)
  return (place) => {
    const entry = source.entryOf(place)
    return entry
      ? entry.node.kind === 'empty'
        ? entry.start
        : entry.node.start
      : source.locate(place)?.flow?.start
  }
}

async function inToml(text: string): Promise<OffsetOf> {
  const source = new (await import('./toml/source.js')).TomlSource(text.endsWith('\n') ? text : `${text}\n`)
  return (place) => source.locate(place)?.flow?.start ?? source.statementsAt(place)[0]?.start
}

async function inJson(text: string): Promise<OffsetOf> {
  const { locate } = (await import('./json/source.js')).jsonSource(text)
  return (place) => locate(place)?.flow?.start
}

async function inJsonLines(text: string): Promise<OffsetOf> {
  const { locate } = (await import('./json/source.js')).jsonLinesSource(text)
  return (place) => locate(place)?.flow?.start
}

async function inTable(text: string, _limits: Limits, plugin: Plugin, { ext }: FilePath): Promise<OffsetOf> {
  const options: CsvOptions = JSON.parse(plugin.cacheKey?.match(/\{.*\}/)?.[0] ?? '{}')
  const rows: (readonly number[])[] = []
  const { names } = (await import('./csv/table.js')).parseTable(
    text,
    /tsv$/i.test(ext) ? '\t' : ',',
    options,
    ({ starts }) => rows.push(starts),
  )
  const startsOf = ({ key }: Place): readonly number[] | undefined =>
    rows[Number(key) + Number(options.headerRow !== false)]
  return (place) =>
    place.depth === 1
      ? startsOf(place)?.[0]
      : place.depth === 2
        ? startsOf(place.parent!)?.[names?.indexOf(String(place.key)) ?? Number(place.key)]
        : undefined
}

async function inPage(text: string, limits: Limits): Promise<OffsetOf> {
  const block = findFrontMatter(text)
  if (!block) return () => undefined
  const offsetOf = await { yaml: inYaml, toml: inToml, json: inJson }[block.language](
    text.slice(block.start, block.end),
    limits,
  )
  return (place) => {
    const offset = offsetOf(place)
    return offset === undefined ? undefined : block.start + offset
  }
}

const FORMATS: Record<string, typeof inTable> = {
  yaml: inYaml,
  toml: inToml,
  json: inJson,
  json5: inJson,
  jsonLines: inJsonLines,
  csv: inTable,
}

/**
 * The line and column of the value at these keys or, if it is missing, of the nearest one around it. In a format that
 * is not built in, it is the start of the file.
 */
export async function placeOfValue(
  plugin: Plugin,
  source: Source,
  keys: readonly string[],
): Promise<{ line: number; column: number }> {
  const format = plugin.filetype === 'page' ? inPage : FORMATS[plugin.builtIn?.name ?? '']
  const found = await quietly(async () => {
    const text = format && source.text()
    const offsetOf = await format!(text!, source.limits, plugin, source.path)
    let place = new Place(undefined)
    let offset = offsetOf(place) ?? 0
    for (const key of keys) {
      // Only the text tells an index from a key that is a number.
      const places = [key, ...(/^\d+$/.test(key) ? [Number(key)] : [])].map(
        (one) => new Place(undefined, place, one),
      )
      const inner = places.find((one) => quietly(() => offsetOf(one)) !== undefined)
      if (!inner) break
      offset = offsetOf((place = inner))!
    }
    return placeOf(text!, offset)
  })
  return found ?? { line: 1, column: 1 }
}
