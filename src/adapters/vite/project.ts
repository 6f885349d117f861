import path from 'node:path'
import type { ResolvedConfig } from 'vite'
import type { Config } from '../../config/defineConfig.js'
import { configCandidates, loadConfig, withoutOutputs, type LoadedConfig } from '../../config/loadConfig.js'
import { writeIfChanged } from '../../ingest/node/writeAtomically.js'
import type { Options } from '../../ingest/options.js'
import type { Store } from '../../store/state.js'
import { declarations, defaultTypesFile } from '../../typegen/declarations.js'
import { siteStoreOptions } from '../../site/siteOptions.js'

export interface ViteOptions extends Config {
  /** The config file. By default `contexter.config.ts`, `.js` or `.mjs` in Vite's root. */
  config?: string
  /** Where to keep the declarations, or `false`. By default `contexter-env.d.ts`, in `src` if there is one. */
  types?: string | false
  /** Whether a build holds each file's rendered output, for `store.render`. True by default. */
  render?: boolean
}

/** The plugin's part in one run of Vite. One plugin may serve and then build, as it does under Astro. */
export interface ViteProject {
  readonly vite: ResolvedConfig
  readonly config: LoadedConfig
  readonly root: string
  readonly options: Options
  readonly render: boolean
  writeTypes(store: Store): void
  /** The root, as messages spell it. */
  readonly dir: string
}

function outputsOf(vite: ResolvedConfig): string[] {
  const environments = Object.values(vite.environments ?? {})
  const outDirs = [vite, ...environments].map(({ build }) => build.outDir)
  // A client and a server build often share `dist`, and each knows only its own folder in it.
  return [...new Set([...outDirs, 'dist', vite.cacheDir].map((folder) => path.resolve(vite.root, folder)))]
}

export async function openViteProject(
  vite: ResolvedConfig,
  { config: configFile, types, render = true, ...overrides }: ViteOptions,
): Promise<ViteProject> {
  const config = await loadConfig(vite.root, configFile, overrides, {
    ...vite.env,
    SSR: Boolean(vite.build.ssr),
  })
  const { root } = config
  if (!root)
    throw new Error(
      "contexter-store needs a folder: contexter({ root: 'content' }), or a root in its config.",
    )
  const imported = [...config.imports.values()].flatMap((files) => [...files.values()])
  // Vite restarts when one of these changes.
  vite.configFileDependencies.push(
    ...[config.file ?? configCandidates(vite.root), config.derivedFile ?? [], imported]
      .flat()
      .map((file) => file.replaceAll('\\', '/')),
  )

  const typesFile =
    types === false ? undefined : path.resolve(vite.root, types ?? defaultTypesFile(vite.root))
  const { usePolling, interval } = vite.server.watch ?? {}
  const own = withoutOutputs(siteStoreOptions(config), root, [...outputsOf(vite), typesFile ?? []].flat())
  const options = usePolling ? { ...own, chokidar: { usePolling, interval, ...own.chokidar } } : own

  function writeTypes(store: Store): void {
    try {
      if (typesFile) writeIfChanged(typesFile, declarations(store.getState(), config, typesFile))
    } catch (thrown) {
      vite.logger.warn(`contexter-store cannot write ${typesFile}: ${(thrown as Error).message}`)
    }
  }
  return { vite, config, root, dir: path.relative(vite.root, root), options, render, writeTypes }
}
