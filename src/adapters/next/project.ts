import type { Config } from '../../config/defineConfig.js'
import { envOfNode } from '../../config/importer.js'
import { loadProject, type LoadedProject } from '../../site/project.js'
import type { Untyped } from '../../util/untyped.js'

/** Options of `withContexter`. They win over the config file's. */
export interface NextOptions extends Config {
  /** The config file. By default `contexter.config.ts`, `.js` or `.mjs` beside `next.config`. */
  config?: string
  /** Where to keep the declarations, or `false`. By default `contexter-env.d.ts`, in `src` if there is one. */
  types?: string | false
}

export async function openNextProject(
  folder: string,
  { basePath = '', distDir = '.next' }: Record<string, Untyped>,
  { config: configFile, types, ...overrides }: NextOptions,
  isDevelopment: boolean,
): Promise<LoadedProject> {
  const project = await loadProject({
    folder,
    configFile,
    overrides,
    env: { ...envOfNode(), BASE_URL: `${basePath}/` },
    isDevelopment,
    missingRoot: () =>
      new Error(
        "contexter-store needs a folder: withContexter(config, { root: 'content' }), or a root in its config.",
      ),
    base: `${basePath}/`,
    types,
    outputs: ['.contexter', 'out', distDir],
  })
  if (project.config.site.writable)
    console.warn(
      'contexter-store: "writable" has no effect in Next.js. Serve a watched store with createFetchHandler instead.',
    )
  return project
}
