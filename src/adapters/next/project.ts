import fs from 'node:fs'
import path from 'node:path'
import type { Config } from '../../config/defineConfig.js'
import { newsOnly, problemLines } from '../../config/formatProblem.js'
import { envOfNode } from '../../config/importer.js'
import { loadConfig, withoutOutputs } from '../../config/loadConfig.js'
import { load, watch } from '../../entries/index.js'
import { writeIfChanged } from '../../ingest/node/writeAtomically.js'
import type { State, Store } from '../../store/state.js'
import type { Untyped } from '../../store/types.js'
import { toError } from '../../store/values.js'
import { declarations, defaultTypesFile } from '../../typegen/declarations.js'
import { checkForBuild } from '../../site/bake.js'
import { siteStoreOptions } from '../../site/siteOptions.js'
import { generate, type Output } from './generate.js'

export interface NextOptions extends Config {
  /** The config file. By default `contexter.config.ts`, `.js` or `.mjs` beside `next.config`. */
  config?: string
  /** Where to keep the declarations, or `false`. By default `contexter-env.d.ts`, in `src` if there is one. */
  types?: string | false
}

/** In development, browsers fetch from here, below `public`. A build's files go to `_next/static`. */
const PUBLIC = '_contexter'

export const modulesIn = (project: string, isLive: boolean): string =>
  path.join(project, '.contexter', isLive ? 'dev' : 'build')
export const builtFilesIn = (project: string): string => path.join(project, '.contexter', 'static')

/** Reads the folder and generates the site: once for a build, and after each change in development. */
export async function runProject(
  project: string,
  next: Record<string, Untyped>,
  { config: configFile, types, ...overrides }: NextOptions,
  isLive: boolean,
): Promise<void> {
  const { basePath = '', assetPrefix, distDir = '.next' } = next
  const env = { ...envOfNode(), BASE_URL: `${basePath}/` }
  const config = await loadConfig(project, configFile, overrides, env)
  const { root } = config
  if (!root)
    throw new Error(
      "contexter-store needs a folder: withContexter(config, { root: 'content' }), or a root in its config.",
    )
  const dir = path.relative(project, root)
  const typesFile = types === false ? undefined : path.resolve(project, types ?? defaultTypesFile(project))
  const publicFiles = path.join(project, 'public', PUBLIC)
  const outputs = [
    publicFiles,
    typesFile ?? [],
    ...['.contexter', 'out', distDir].map((name) => path.resolve(project, name)),
  ].flat()
  const options = withoutOutputs(siteStoreOptions(config), root, outputs)
  const output: Output = {
    modules: modulesIn(project, isLive),
    files: isLive ? publicFiles : builtFilesIn(project),
    base: isLive
      ? `${basePath}/${PUBLIC}/`
      : `${(assetPrefix || basePath).replace(/\/$/, '')}/_next/static/contexter/`,
    isLive,
    dir,
  }
  async function write(store: Store): Promise<void> {
    await generate(store, config, options.plugins, output)
    if (typesFile) writeIfChanged(typesFile, declarations(store.getState(), config, typesFile))
  }

  if (!isLive) {
    fs.rmSync(publicFiles, { recursive: true, force: true })
    const store = await load(root, options)
    checkForBuild(store, dir, console.warn)
    return write(store)
  }
  // Next's own server decides how long the process lives.
  const store = watch(root, { ...options, chokidar: { ...options.chokidar, persistent: false } })
  const complain = (thrown: unknown): void => console.error(`contexter-store: ${toError(thrown).message}`)
  store.on('error', complain)
  await store.ready
  const report = newsOnly(console.warn)
  let written: State | undefined
  let queue = Promise.resolve()
  async function catchUp(): Promise<void> {
    const state = store.getState()
    if (state === written) return
    written = state
    report(problemLines(dir, state))
    await write(store)
  }
  const update = (): Promise<void> => (queue = queue.then(catchUp).catch(complain))
  store.subscribe(update)
  await update()
}
