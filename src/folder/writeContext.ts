import { isSameStamp } from '../ingest/disk/fileSystem.js'
import type { Ingestion } from '../ingest/ingestion.js'
import { byGlob } from '../ingest/parse/byGlob.js'
import type { Settings } from '../ingest/settings.js'
import type { Hosting } from '../links/resolve.js'
import { toJsonSchema } from '../schemas/toJsonSchema.js'
import { selectNode } from '../selectors/select.js'
import type { FileNode } from '../selectors/types.js'
import type { Reference } from '../store/shape.js'
import type { Sink } from '../store/sink.js'
import { NO_UI } from '../store/ui.js'
import { quietly } from '../util/eventually.js'
import { describePath } from '../util/paths.js'
import type { Glob } from '../util/pattern.js'
import { isPlain } from '../util/values.js'
import type { WriteContext } from '../write/context.js'
import type { FolderHost } from './types.js'

interface Parts {
  readonly ingestion: Ingestion
  readonly disk: FolderHost
  readonly settings: Settings
  readonly sink: Sink
  readonly glob: Glob
  readonly hosting: Hosting | undefined
}

/** The fields that `references` reads as ids, each with where its targets are, for a form. */
const idFieldsOf = (relations: Settings['relations'], filetype: string): [string, object][] =>
  Object.values({ ...relations?.['*'], ...relations?.[filetype] }).flatMap((relation): [string, object][] => {
    const { reference } = relation as { reference?: Reference }
    return reference?.among ? [[reference.field, { in: reference.among, by: reference.by }]] : []
  })

/** Connects the writer to the ingestion of a store that is ready. */
export function writeContextOf({ ingestion, disk, settings, sink, glob, hosting }: Parts): WriteContext {
  const { limits, onFileData, schemas, relations, route } = settings
  const schemaFor = schemas && byGlob(schemas, glob)
  const { scope, diskIndex, encodingOf, validate, sources, renames, schemaFiles, uniqueValues } =
    ingestion.stages
  return {
    disk,
    refreshFor: disk.cache && ((call) => disk.cache!.refreshFor(call)),
    belongs: (relative) => scope.claim(describePath(disk.root, relative)) !== undefined,
    loadGit: disk.loadGitActions,
    refreshGit: async () => ingestion.stages.git?.catchUp(),
    limits,
    encodingOf,
    isIgnored: (relative) => scope.ignoresPath(relative),
    sourceOptionOf: (relative) => sources?.optionOf(relative),
    isFilteredOut: (relative) => diskIndex.isFilteredOut(relative),
    pluginAt: (relative) => scope.claim(describePath(disk.root, relative)) ?? undefined,
    recordAt: (relative) => sink.recordAt(relative),
    filters: Boolean(settings.filter),
    async jsonSchemaAt(relative) {
      const validator = schemaFor?.(relative)?.[1]
      const schema = toJsonSchema(validator) ?? (await schemaFiles?.schemaOf(relative, validator))
      const ids = idFieldsOf(relations, scope.claim(describePath(disk.root, relative))?.filetype ?? '')
      return isPlain(schema) && ids.length > 0
        ? { ...schema, 'x-references': Object.fromEntries(ids) }
        : schema
    },
    uniqueValues,
    relations,
    hosting,
    urlAt: route
      ? (page, path) => {
          const url = ingestion.stages.links!.usualUrlOf({ ...page, path })
          if (route === true || url === undefined) return url
          const { relative } = page.path
          const withRelations = page === sink.recordAt(relative) ? selectNode(sink.state, relative) : page
          const moved = { ui: NO_UI, ...withRelations, path } as FileNode
          return quietly(() => route(moved, url) || undefined) as string | undefined
        }
      : undefined,
    noteMove: (from, to) => renames.expect(from, to),
    currentRecord(relative) {
      const [record, known] = [sink.recordAt(relative), diskIndex.get(relative)]
      if (onFileData || schemas || !record || record.error || known?.kind !== 'file') return undefined
      const isCurrent =
        known.trusted &&
        known.stats === record.stats &&
        isSameStamp(known, disk.fs.statSync(record.path.full))
      return isCurrent ? record : undefined
    },
    validate: (plugin, source) => validate(plugin, source, undefined),
    showAfter: (work) => ingestion.showAfter(() => (uniqueValues?.dropClaims(), work())),
  }
}
