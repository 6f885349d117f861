import fs from 'node:fs'
import path from 'node:path'
import { internalsOf } from '../api/openStore.js'
import type { Store } from '../api/store.js'
import type { Config } from '../config/defineConfig.js'
import { errorLines, formatWarning } from '../config/formatProblem.js'
import type { Env } from '../config/importer.js'
import { loadConfig, type LoadedConfig } from '../config/loadConfig.js'
import { ownOutput } from '../config/ownOutput.js'
import { openFolder } from '../folder/openFolder.js'
import type { SiteFolder } from '../folder/types.js'
import type { PageSettings } from '../formats/page/types.js'
import { nodeHost } from '../ingest/node/host.js'
import { writeIfChanged } from '../ingest/node/writeAtomically.js'
import type { ChokidarOptions, Options } from '../ingest/options.js'
import type { Hosting } from '../links/resolve.js'
import { selectWarnings } from '../selectors/warnings.js'
import { declarations, defaultTypesFile } from '../typegen/declarations.js'
import { quietly } from '../util/eventually.js'
import { isAboveRoot } from '../util/paths.js'
import { HiddenDrafts } from './drafts.js'
import { siteStoreOptions } from './storeOptions.js'

/** What Vite, Next.js or the command knows of a project. */
export interface ProjectRequest {
  /** The project's own folder. The paths below start there. */
  readonly folder: string
  readonly configFile: string | undefined
  readonly overrides: Config
  readonly env?: Env
  /** A development server shows drafts. */
  readonly isDevelopment: boolean
  /** The folder to read, in place of the config's. */
  readonly root?: string | undefined
  /** What to say when there is none. */
  missingRoot(): Error
  /** The path that the site is served under. */
  readonly base?: string
  /** What the app serves as it is. By default `public`. */
  readonly publicDir?: string | false
  /** Where the declarations are kept, if they are. */
  readonly types?: string | false | undefined
  /** What the host writes, which is not content. */
  readonly outputs: readonly string[]
  readonly ignored?: readonly string[] | undefined
  /** The host's own options for pages and for the store, where the config has none. */
  readonly pages?: PageSettings | undefined
  readonly defaults?: Options
}

export interface LoadedProject {
  readonly config: LoadedConfig
  readonly root: string
  /** The root, as messages spell it. */
  readonly dir: string
  readonly hiddenDrafts: HiddenDrafts | undefined
  /** `chokidar` has the host's own options for a live store, where the config has none. */
  open(isLive: boolean, chokidar?: ChokidarOptions): Store
  writeTypes(store: Store): void
}

/** Opens a project from its config file. Vite, Next.js and the command all use this. */
export async function loadProject(request: ProjectRequest): Promise<LoadedProject> {
  const { folder, types, publicDir = 'public' } = request
  const config = await loadConfig(folder, request.configFile, request.overrides, request.env)
  const named = request.root ?? config.root
  if (!named) throw request.missingRoot()
  const root = path.resolve(folder, named)
  const typesFile = types === false ? undefined : path.resolve(folder, types ?? defaultTypesFile(folder))
  const outputs = [...request.outputs, ...(typesFile ? [typesFile] : [])].map((one) =>
    path.resolve(folder, one),
  )
  const { drafts = true } = config.site
  const showsDrafts = drafts === 'development' ? request.isDevelopment : drafts
  const hiddenDrafts = showsDrafts ? undefined : new HiddenDrafts()
  const own = { ...request.defaults, ...siteStoreOptions(config, hiddenDrafts, request.pages) }
  // The content folder may be the whole project.
  const ignored = [...(request.ignored ?? []), ...outputs.map((output) => ownOutput(root, output))]
  const options = ignored.length > 0 ? { ...own, ignored: [own.ignored ?? [], ignored].flat() } : own
  const hosting: Hosting = {
    // A relative base, or a CDN's, says nothing of where the pages are.
    base: request.base?.startsWith('/') ? request.base.replace(/\/?$/, '/') : '/',
    isHidden: hiddenDrafts?.hidesBroken,
    isPublic: (relative) =>
      Boolean(publicDir) &&
      !isAboveRoot(relative) &&
      Boolean(
        quietly(() => fs.statSync(path.join(path.resolve(folder, publicDir as string), relative)).isFile()),
      ),
  }
  return {
    config,
    root,
    hiddenDrafts,
    dir: request.root ?? (path.relative(folder, root) || '.'),
    open: (isLive, chokidar) =>
      openFolder(
        nodeHost,
        root,
        chokidar ? { ...options, chokidar: { ...chokidar, ...options.chokidar } } : options,
        isLive,
        hosting,
      ),
    writeTypes: (store) =>
      void (typesFile && writeIfChanged(typesFile, declarations(store.getState(), config, typesFile))),
  }
}

/** Logs a store's warnings, and throws for its errors. */
export function checkForBuild(
  { dir, hiddenDrafts }: LoadedProject,
  store: Store,
  warn: (line: string) => void,
): void {
  const state = store.getState()
  const ofDrafts = hiddenDrafts?.warnOfTheirFiles(state, internalsOf(store).feed.folder as SiteFolder) ?? []
  for (const warning of [...selectWarnings(state), ...ofDrafts]) warn(formatWarning(dir, warning))
  const errors = errorLines(dir, state)
  if (errors.length > 0) throw new Error(`Fix or ignore these files:\n${errors.join('\n')}`)
}
