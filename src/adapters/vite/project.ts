import path from 'node:path'
import type { ResolvedConfig } from 'vite'
import type { Config } from '../../config/defineConfig.js'
import { configCandidates } from '../../config/loadConfig.js'
import { loadProject, type LoadedProject } from '../../site/project.js'
import { Publisher } from '../../site/publisher.js'
import { toError } from '../../util/values.js'

/** Options of the Vite plugin. They win over the config file's. */
export interface ViteOptions extends Config {
  /** The config file. By default `contexter.config.ts`, `.js` or `.mjs` in Vite's root. */
  config?: string
  /** Where to keep the declarations, or `false`. By default `contexter-env.d.ts`, in `src` if there is one. */
  types?: string | false
  /**
   * Whether a build includes each file's rendered output, which `Content` and `store.render` need.
   * @default true
   */
  render?: boolean
}

/** The plugin's part in one run of Vite. One plugin may serve and then build, as it does under Astro. */
export interface ViteProject extends LoadedProject {
  readonly vite: ResolvedConfig
  readonly render: boolean
  /** For the files that Vite itself puts into the bundle. */
  readonly publisher: Publisher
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
  const project = await loadProject({
    folder: vite.root,
    configFile,
    overrides,
    env: { ...vite.env, SSR: Boolean(vite.build.ssr) },
    isDevelopment: vite.command === 'serve',
    missingRoot: () =>
      new Error("contexter-store needs a folder: contexter({ root: 'content' }), or a root in its config."),
    base: vite.base,
    publicDir: vite.publicDir || false,
    types,
    outputs: outputsOf(vite),
  })
  const { config } = project
  const imported = [...config.imports.values()].flatMap((files) => [...files.values()])
  // Vite restarts when one of these changes.
  vite.configFileDependencies.push(
    ...[config.file ?? configCandidates(vite.root), config.derivedFile ?? [], imported]
      .flat()
      .map((file) => file.replaceAll('\\', '/')),
  )

  const { usePolling, interval } = vite.server.watch ?? {}
  return {
    ...project,
    vite,
    render,
    publisher: new Publisher(config, (line) => vite.logger.warn(line)),
    open: (isLive, chokidar) =>
      project.open(isLive, usePolling ? { usePolling, interval, ...chokidar } : chokidar),
    writeTypes(store) {
      try {
        project.writeTypes(store)
      } catch (thrown) {
        vite.logger.warn(`contexter-store cannot write its types: ${toError(thrown).message}`)
      }
    },
  }
}
