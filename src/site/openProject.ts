import type { Store } from '../api/store.js'
import { whenReady } from '../folder/openFolder.js'
import { aBoolean, aString, checkOptions } from '../util/checkOptions.js'

/** Options of `openProject`. */
export interface ProjectOptions {
  /** The config file. By default `contexter.config.ts`, `.js` or `.mjs` in the working directory. */
  config?: string
  /**
   * Keeps the store equal to the disk until `close()`.
   * @default false
   */
  watch?: boolean
}

/**
 * A ready store with the records, URLs, relations and collections that a build of this project has. It needs Node.
 * @example const posts = selectCollection((await openProject()).getState(), 'posts')
 */
export async function openProject(options: ProjectOptions = {}): Promise<Store> {
  checkOptions(options, { config: aString, watch: aBoolean })
  const [{ loadProject }, path] = await Promise.all([import('./project.js'), import('node:path')])
  const configFile = options.config && path.resolve(options.config)
  const folder = configFile ? path.dirname(configFile) : process.cwd()
  const project = await loadProject({
    folder,
    configFile,
    overrides: {},
    isDevelopment: false,
    missingRoot: () =>
      new Error(
        `openProject needs a config with a "root". It has looked for ${configFile ?? `contexter.config.ts, .js and .mjs in ${folder}`}.`,
      ),
    // As a build does, it leaves out what builds write, in case the root is the whole project.
    outputs: ['dist', '.contexter'],
  })
  return whenReady(project.open(options.watch ?? false))
}
