import { pageOptionsOf } from '../formats/page/index.js'
import type { Plugin } from '../formats/plugin.js'
import type { Hosting } from '../links/resolve.js'
import { schemaSourceOf } from '../schemas/jsonSchema.js'
import type { ExtraSource } from '../sources/extraSource.js'
import type { Fetcher } from '../sources/remote/fetcher.js'
import type { Sink } from '../store/sink.js'
import { describePath, nameOf } from '../util/paths.js'
import type { Glob } from '../util/pattern.js'
import { DiskIndex } from './compare/diskIndex.js'
import { Leftovers, type RecoverFolder } from './compare/leftovers.js'
import { PendingChanges } from './compare/pendingChanges.js'
import { Reader } from './compare/reader.js'
import { Renames } from './compare/renames.js'
import { Scope } from './compare/scope.js'
import { Unmatched } from './compare/unmatched.js'
import { Walk } from './compare/walk.js'
import { checkRoot } from './disk/root.js'
import type { Host } from './host.js'
import type { Links } from './links/index.js'
import type { WithRelations } from './links/routes.js'
import { encodingFinder } from './parse/byGlob.js'
import { InFlight } from './parse/inFlight.js'
import type { Parser } from './parse/parser.js'
import { createPipeline, type Pipeline } from './parse/pipeline.js'
import type { SchemaFiles } from './parse/schemaFiles.js'
import { hasWikiLinks, type Settings } from './settings.js'
import type { Sources } from './sources/index.js'
import type { UniqueValues } from './uniqueValues.js'
import type { Hints } from './watch/hints.js'
import { Watcher } from './watch/watcher.js'

/** The stages that `Ingestion` drives, in the order in which a change passes them. */
export interface Stages {
  /** Undefined in a store that is only loaded. */
  readonly watcher: Watcher | undefined
  readonly scope: Scope
  /** Starts a walk. The `named` files are read even if their times are unchanged. */
  walk(named: ReadonlySet<string>): Walk
  readonly leftovers: Leftovers
  readonly reader: Reader
  readonly parser: Parser | undefined
  readonly inFlight: InFlight
  readonly renames: Renames
  readonly pending: PendingChanges
  readonly unmatched: Unmatched
  /** Undefined where no page has links. */
  readonly links: Links | undefined
  readonly diskIndex: DiskIndex
  encodingOf(relative: string): string | undefined
  /** The pipeline without threads and the cache, for bytes that are not on the disk. */
  readonly validate: Pipeline
  readonly fetcher: Fetcher | undefined
  readonly sources: Sources | undefined
  /** Undefined where no JSON Schema is used. */
  readonly schemaFiles: SchemaFiles | undefined
  readonly uniqueValues: UniqueValues | undefined
  readonly git: ExtraSource | undefined
  readonly extraSources: readonly ExtraSource[]
}

/** What links and URLs need from outside ingestion. */
export interface SiteDependencies {
  readonly hosting: Hosting | undefined
  readonly withRelations: WithRelations | undefined
}

const givesLinks = (plugin: Plugin): unknown =>
  (pageOptionsOf(plugin) ?? { links: plugin.provides?.includes('links') }).links

const usesJsonSchema = ({ declaredSchemas, schemas = {} }: Settings): boolean =>
  declaredSchemas || Object.values(schemas).some((one) => schemaSourceOf(one) !== undefined)

export interface StageDependencies {
  readonly sink: Sink
  readonly host: Host
  readonly settings: Settings
  /** Receives the watcher's events. Without it, nothing is watched. */
  readonly hints: Hints | undefined
  readonly site: SiteDependencies
  readonly recoverFolder: RecoverFolder
  loadGlob(): Promise<Glob>
  onLateResult(isOverdue: boolean): void
}

/** Makes the stages of one store, and gives each what it uses. Undefined if the store closed meanwhile. */
export async function createStages(deps: StageDependencies): Promise<Stages | undefined> {
  const { sink, host, settings, hints, onLateResult } = deps
  const [glob, backend, parser, network, responseCache, linking, sourcing, checking, counting] =
    await Promise.all([
      deps.loadGlob(),
      hints && host.loadWatcher?.(),
      host.loadParser?.(),
      (settings.remote ?? settings.allowRequests) && import('./remote.js'),
      (settings.remote ?? settings.allowRequests) && host.loadResponseCache?.(),
      settings.plugins.some(givesLinks) ? import('./links/index.js') : undefined,
      (settings.remote ?? settings.sources) && import('./sources/index.js'),
      usesJsonSchema(settings) ? import('./parse/schemaFiles.js') : undefined,
      settings.unique && import('./uniqueValues.js'),
    ])
  if (sink.closed) return undefined
  const scope = new Scope(settings, glob, sink.report)
  let git: ExtraSource | undefined = undefined
  function onChange(relative: string, isNamed: boolean): void {
    if (!scope.ignoresPath(relative)) hints!.add(relative, isNamed)
    if (relative === '/' || scope.ignoresPath(relative))
      git?.onIgnored?.(/^\/(?:\.git(?:\/|$)|$)/.test(relative) ? '.git' : nameOf(relative))
  }
  if (host.cache) await host.cache.open(scope, hints && onChange)
  else checkRoot(host)
  const wanted = network?.toRequests(settings.remote ?? []) ?? []
  const fetcher = network && new network.Fetcher(settings.limits, responseCache)
  const follow = settings.allowRequests && network!.requestFollower(settings.allowRequests, fetcher!)
  const encodingOf = encodingFinder(settings.encoding, glob)
  const parse = createPipeline({ ...settings, schemas: undefined, onFileData: undefined }, glob)
  const schemaFiles = checking && new checking.SchemaFiles({ disk: host, scope, settings, parse, encodingOf })
  const steps = {
    follow: follow || undefined,
    checkJsonSchemas: schemaFiles?.check,
    isHidden: deps.site.hosting?.isHidden,
  }
  const isOnDisk = (relative: string): boolean => Boolean(diskIndex.get(relative))
  const belongs = (relative: string): boolean =>
    !scope.ignoresPath(relative) && scope.claim(describePath(host.root, relative)) !== undefined
  const realPathOf = (folder: string): string | undefined => diskIndex.folder(folder)?.real
  const isLive = Boolean(hints)
  if (settings.git && !host.loadGit)
    throw new TypeError(
      'The option "git" needs Node and its own file system, a directory handle, or an fs with promises.',
    )
  git = settings.git
    ? await host.loadGit!({
        sink,
        isLive,
        isOnDisk,
        belongs,
        realPathOf,
        realFolders: () => diskIndex.realFolders(),
      })
    : undefined
  const pending = new PendingChanges(sink, settings.settleMs)
  const renames = new Renames(sink.recordAt)
  const inFlight = new InFlight()
  const diskIndex = new DiskIndex((relative, known) => {
    watcher?.forget(relative)
    inFlight.cancel(relative)
    if (!known || known.kind === 'link') return
    renames.depart(relative, known.kind === 'file' ? known : known.stamp)
    pending.remove(relative)
  })
  const watcher: Watcher | undefined =
    !hints || host.cache
      ? undefined
      : new Watcher({
          host,
          options: settings.chokidar ?? {},
          backend,
          hints,
          ignores: (relative, name) => scope.ignores(relative, name),
          onIgnored: (name) => git?.onIgnored?.(name),
          isFolder: (relative) => Boolean(diskIndex.folder(relative)),
          report: sink.report,
        })
  const leftovers = new Leftovers(deps.recoverFolder)
  const walkDeps = { disk: host, scope, sink, diskIndex, renames, pending, leftovers, watcher }
  const reader = new Reader({
    disk: host,
    limits: settings.limits,
    encodingOf,
    sink,
    diskIndex,
    renames,
    pipeline: createPipeline(settings, glob, { ...steps, parser }),
    inFlight,
    pending,
    watcher,
    onLateResult,
  })
  const { limits } = settings
  const sources =
    sourcing &&
    new sourcing.Sources(
      { sink, scope, validate: createPipeline(settings, glob, steps), limits, encodingOf, isLive },
      [
        ...(settings.sources ?? []).map((source) => ({ source, option: 'sources' as const })),
        ...(settings.remote
          ? [{ source: network!.remoteSource(wanted, fetcher!, limits), option: 'remote' as const }]
          : []),
      ],
    )
  return {
    watcher,
    scope,
    walk: (named) => new Walk(walkDeps, named),
    leftovers,
    reader,
    parser,
    inFlight,
    renames,
    pending,
    diskIndex,
    links:
      linking &&
      new linking.Links({
        sink,
        disk: host,
        scope,
        diskIndex,
        route: settings.route,
        conventions: settings.conventions,
        hasWikiLinks: hasWikiLinks(settings),
        ...deps.site,
      }),
    encodingOf,
    validate: createPipeline(settings, glob, { ...steps, checkJsonSchemas: schemaFiles?.tryOut }),
    schemaFiles,
    uniqueValues: counting && new counting.UniqueValues(settings.unique!, glob),
    fetcher,
    sources,
    git,
    extraSources: [git ?? [], sources ?? []].flat(),
    unmatched: new Unmatched(host, scope, settings, glob, diskIndex, pending, sources),
  }
}
