import { existsSync } from 'node:fs'
import path from 'node:path'
import type { ResolvedConfig } from 'vite'
import type { Config } from '../../config/defineConfig.js'
import { configCandidates } from '../../config/loadConfig.js'
import type { PrerenderOptions } from '../../site/prerender/types.js'
import { loadProject, type LoadedProject } from '../../site/project.js'
import { Publisher } from '../../site/publisher.js'
import { aString, checkOptions } from '../../util/checkOptions.js'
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
  /**
   * Writes an HTML file for each page. It names a module that exports `render(url)`, and `urls(state)` for pages of its own.
   * @example prerender: 'src/server.tsx'
   */
  prerender?: string | PrerenderOptions
}

/** The plugin's part in one run of Vite. One plugin may serve and then build, as it does under Astro. */
export interface ViteProject extends LoadedProject {
  readonly vite: ResolvedConfig
  readonly render: boolean
  readonly prerender: PrerenderOptions | undefined
  /** Where the pages are served, with a slash at both ends if it is known. */
  readonly base: string
  /** For the files that Vite itself puts into the bundle. */
  readonly publisher: Publisher
}

function outputsOf(vite: ResolvedConfig): string[] {
  const environments = Object.values(vite.environments ?? {})
  const outDirs = [vite, ...environments].map(({ build }) => build.outDir)
  // A client and a server build often share `dist`, and each knows only its own folder in it.
  return [...new Set([...outDirs, 'dist', vite.cacheDir].map((folder) => path.resolve(vite.root, folder)))]
}

function toPrerenderOptions(
  given: string | PrerenderOptions,
  { base, root }: ResolvedConfig,
): PrerenderOptions {
  const options = typeof given === 'object' ? given : { entry: given }
  const isUrl = (value: unknown): boolean => /^https?:/.test(String(value)) && URL.canParse(String(value))
  checkOptions(
    options,
    { entry: aString, origin: ['a URL such as "https://example.com"', isUrl] },
    'prerender',
  )
  if (!options.entry || !existsSync(path.resolve(root, options.entry)))
    throw new Error(
      `The option "prerender" must name a module that exports render(url). There is no ${options.entry}.`,
    )
  if (base.startsWith('.'))
    throw new Error(
      'With "prerender", the base cannot be relative, since pages are in folders of their own. Give the path that the site is served under, such as "/docs/".',
    )
  return options
}

export async function openViteProject(
  vite: ResolvedConfig,
  { config: configFile, types, render = true, prerender: given, ...overrides }: ViteOptions,
): Promise<ViteProject> {
  const prerender = given ? toPrerenderOptions(given, vite) : undefined
  // Only pre-rendered pages are known to be where their assets are.
  const base = prerender && URL.canParse(vite.base) ? new URL(vite.base).pathname : vite.base
  const project = await loadProject({
    folder: vite.root,
    configFile,
    overrides,
    env: { ...vite.env, BASE_URL: base, SSR: Boolean(vite.build.ssr) },
    isDevelopment: vite.command === 'serve',
    missingRoot: () =>
      new Error("contexter-store needs a folder: contexter({ root: 'content' }), or a root in its config."),
    base,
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
    prerender,
    base,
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
