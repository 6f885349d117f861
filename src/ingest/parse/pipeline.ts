import { toFileError } from '../../formats/fault.js'
import { pastLimit } from '../../formats/limits.js'
import { imagesIn, withoutDroppedImages } from '../../formats/page/target.js'
import { BUILT_IN_KEY, type Parsed, type Plugin, type Source } from '../../formats/plugin.js'
import { usualTitle } from '../../links/pageRules.js'
import type { Hosting } from '../../links/resolve.js'
import type { Conventions } from '../../store/state.js'
import type { Entry, FileError, FileRecord, FileStats } from '../../store/types.js'
import { andThen, attempt, type Eventually } from '../../util/eventually.js'
import type { FilePath } from '../../util/paths.js'
import type { Glob } from '../../util/pattern.js'
import { copy, seal, valueAt } from '../../util/values.js'
import type { DiskStats } from '../disk/fileSystem.js'
import type { DiskSource } from '../disk/source.js'
import type { Settings } from '../settings.js'
import { byGlob } from './byGlob.js'
import { parseFile } from './parseFile.js'
import type { Parser } from './parser.js'
import { validate, warnOfDroppedFields, withDropped, type CheckJsonSchemas } from './schemas.js'

/** Undefined for a file that the option `filter` leaves out. */
export type Pipeline = (
  plugin: Plugin | null,
  source: DiskSource,
  stats: DiskStats | undefined,
) => Eventually<Entry | undefined>

/** Completes a page with the response to its `request` field. */
export type FollowRequest = (parsed: Parsed, plugin: Plugin, source: DiskSource) => Promise<Parsed>

type NewEntry = { -readonly [Field in keyof Entry]: Entry[Field] }

export function unknownEntry(path: FilePath, stats: FileStats, error?: FileError): Entry {
  return { kind: 'file', path, stats, type: 'unknown', ...(error && { error }) }
}

/** All that happens to one file: parse, `onFileData`, schema, freeze, `filter`. It never throws or rejects. */
export function createPipeline(
  settings: Settings,
  glob: Glob,
  {
    parser,
    follow,
    checkJsonSchemas,
    isHidden,
  }: {
    parser?: Parser
    follow?: FollowRequest
    checkJsonSchemas?: CheckJsonSchemas
    isHidden?: Hosting['isHidden']
  } = {},
): Pipeline {
  const { onFileData, filter, limits, route, conventions } = settings
  const schemaFor = settings.schemas && byGlob(settings.schemas, glob)

  /** `unchecked` is the data as the schema got it. */
  function applyFilter(entry: Entry, unchecked?: unknown): Eventually<Entry | undefined> {
    if (!filter) return entry
    const file = {
      ...entry,
      ...(unchecked !== undefined && { data: withDropped(entry.data, unchecked) }),
    } as FileRecord
    return attempt(
      () => andThen(filter(file), (passes) => (passes ? entry : undefined)),
      (thrown) => unknownEntry(entry.path, entry.stats!, toFileError(thrown, 'The filter')),
    )
  }

  return (plugin, source, diskStats) => {
    const { path, stats } = source
    if (!plugin) return applyFilter(unknownEntry(path, stats))
    if (!plugin.parse) return applyFilter({ kind: 'file', path, stats, type: plugin.filetype })
    let failedStep: string | undefined

    function refine(parsed: Parsed | null): Eventually<Entry | undefined> {
      if (parsed === null) return applyFilter(unknownEntry(path, stats))
      const entry = toEntry(plugin!, source, parsed)
      const schema = schemaFor?.(path.relative)
      let data: Eventually<unknown> = entry.data
      let unchecked: unknown
      const images = entry.links && (onFileData ?? schema) ? imagesIn(entry.data) : []
      if (onFileData) {
        // YAML aliases share objects, but not once they have come through a thread or the cache.
        if (plugin!.cacheKey?.startsWith(BUILT_IN_KEY)) entry.data &&= copy(entry.data)
        failedStep = 'onFileData'
        const file = { ...entry } as FileRecord
        data = andThen(onFileData(entry.data, file), (result) => (result === undefined ? entry.data : result))
      }
      if (schema ?? checkJsonSchemas) {
        data = andThen(data, (value) => {
          failedStep = 'The schema'
          unchecked = value
          return validate(value, schema ?? [], { plugin: plugin!, source, checkJsonSchemas })
        })
      }
      return andThen(data, (value) => {
        if (value !== undefined) entry.data = value
        if (images.length > 0) entry.links = withoutDroppedImages(entry.links, images, entry.data)
        if ((route === true || conventions) && schema && entry.type === 'page')
          warnOfDroppedFields(entry, unchecked, conventions)
        if (!seal(value, limits.depth) || !seal(entry.slots, limits.depth + 2))
          throw pastLimit(limits, 'depth')
        seal(entry.toc)
        seal(entry.warnings)
        seal(entry.summary)
        seal(entry.links)
        seal(entry.anchors)
        seal(entry.imports)
        if (route && entry.type === 'page') entry.title = titleOf(entry, parsed, conventions)
        return applyFilter(entry, unchecked)
      })
    }

    return attempt(
      () =>
        andThen(parser ? parser.parse(plugin, source, diskStats) : parseFile(plugin, source), (parsed) =>
          follow && plugin.filetype === 'page' && valueAt(parsed?.data, ['request'])
            ? andThen(follow(parsed!, plugin, source), refine)
            : refine(parsed),
        ),
      (thrown) =>
        andThen(plugin.filetype === 'page' && isHidden?.(path, () => source.text()), (hides) =>
          hides
            ? undefined
            : unknownEntry(path, stats, toFileError(thrown, failedStep ?? `The plugin "${plugin.name}"`)),
        ),
    )
  }
}

function titleOf(page: Entry, { title: heading }: Parsed, conventions: Conventions | undefined): string {
  const title = valueAt(page.data, ['title'])
  return (
    (typeof title === 'number' ? String(title) : typeof title === 'string' && title) ||
    usualTitle(page, heading, conventions)
  )
}

function toEntry(plugin: Plugin, { path, stats }: Source, parsed: Parsed): NewEntry {
  const isResult =
    typeof parsed === 'object' && ('data' in parsed || 'content' in parsed || !Object.keys(parsed).length)
  if (!isResult || (parsed.content !== undefined && typeof parsed.content !== 'string')) {
    throw new TypeError('parse must return { data }, with any text as content, or null to decline the file.')
  }
  const entry: NewEntry = { kind: 'file', path, stats, type: plugin.filetype }
  if (parsed.data !== undefined) entry.data = parsed.data
  if (parsed.content !== undefined) entry.content = parsed.content
  if (parsed.toc) entry.toc = parsed.toc
  if (parsed.slots) entry.slots = parsed.slots
  for (const field of plugin.provides ?? []) if (parsed[field]) entry[field] = parsed[field]
  if (parsed.warnings?.length) entry.warnings = parsed.warnings
  return entry
}
