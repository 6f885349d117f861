import path from 'node:path'
import type { Plugin, ResolvedConfig, ViteDevServer } from 'vite'
import type { Config } from '../../config/defineConfig.js'
import { formatProblem } from '../../config/formatProblem.js'
import { configCandidates, loadConfig, storeOptions, type LoadedConfig } from '../../config/loadConfig.js'
import { load, watch } from '../../entries/index.js'
import { createHandler } from '../../entries/server.js'
import { writeIfChanged } from '../../ingest/node/writeAtomically.js'
import { selectContext, selectErrors } from '../../selectors/select.js'
import type { Store } from '../../store/state.js'
import { outgoingOf } from '../../transport/server/outgoing.js'
import { snapshotOf, toSafeJson, toSnapshot } from '../../transport/server/toSnapshot.js'
import { toWireOrError } from '../../transport/server/toWire.js'
import { declarations, defaultTypesFile } from '../../typegen/declarations.js'
import { hostCheck, withoutReload } from './devServer.js'
import { leftBehind, virtualModule } from './virtualModule.js'

export interface ViteOptions extends Config {
  /** The config file. By default `contexter.config.ts`, `.js` or `.mjs` in Vite's root. */
  config?: string
  /** Where to keep the declarations, or `false`. By default `contexter-env.d.ts`, in `src` if there is one. */
  types?: string | false
  /** Whether a build holds each file's rendered output, for `store.render`. True by default. */
  render?: boolean
}

const NAME = 'virtual:contexter-store'
const ID = `\0${NAME}`
const ROUTE = '@contexter-store'
const TYPES_DELAY_MS = 100
// The folder is the developer's own, links and all, as it is for Vite's `public`.
const outside = true

/** Offers a folder as `import { store } from 'virtual:contexter-store'`: live in development, baked into a build. */
export function contexter({
  config: configFile,
  types,
  render = true,
  ...overrides
}: ViteOptions = {}): Plugin {
  let vite: ResolvedConfig
  let config: LoadedConfig
  let root: string
  let live: Store | undefined

  function writeTypes(store: Store): void {
    if (types === false) return
    const out = path.resolve(vite.root, types ?? defaultTypesFile(vite.root))
    try {
      writeIfChanged(out, declarations(store.getState(), config, out))
    } catch (thrown) {
      vite.logger.warn(`contexter-store cannot write ${out}: ${(thrown as Error).message}`)
    }
  }

  const problemsOf = (store: Store): string[] =>
    selectErrors(store.getState()).map((problem) => formatProblem(path.relative(vite.root, root), problem))

  function follow(server: ViteDevServer, store: Store): void {
    let timer: NodeJS.Timeout | undefined
    let shown = new Set<string>()
    function update(): void {
      const problems = problemsOf(store)
      for (const line of problems) if (!shown.has(line)) vite.logger.warn(line, { timestamp: true })
      shown = new Set(problems)
      writeTypes(store)
    }
    update()
    store.subscribe((state, previous) => {
      clearTimeout(timer)
      if (state.status === 'closed') return
      timer = setTimeout(update, TYPES_DELAY_MS)
      // Open pages get the change through the stream. Only the next page to load needs the module anew.
      const module = selectContext(state) !== selectContext(previous) && server.moduleGraph.getModuleById(ID)
      if (module) server.moduleGraph.invalidateModule(module)
    })
  }

  return {
    name: 'contexter-store',
    // Vite's scan cannot see into the virtual module, and would reload the page on finding this import.
    config: () => ({ optimizeDeps: { include: ['contexter-store/browser'] } }),

    async configResolved(resolved) {
      vite = resolved
      config = await loadConfig(vite.root, configFile, overrides)
      if (!config.root)
        throw new Error(
          "contexter-store needs a folder: contexter({ root: 'content' }), or a root in its config.",
        )
      root = config.root
      // Vite restarts when one of these changes.
      vite.configFileDependencies.push(
        ...[config.file ?? configCandidates(vite.root), config.derivedFile ?? []]
          .flat()
          .map((file) => file.replaceAll('\\', '/')),
      )
      const lost = leftBehind(config)
      if (lost.length > 0) {
        vite.logger.warn(
          `contexter-store: ${lost.join(', ')} will not reach the browser. Export them from the "derived" module.`,
        )
      }
    },

    async configureServer(server) {
      const store = (live = watch(root, storeOptions(config)))
      store.on('error', (error) => vite.logger.warn(`contexter-store: ${error.message}`))
      const { close } = server.watcher
      // The watcher closes with its server in every mode, and at a restart.
      server.watcher.close = () => store.close().then(() => close.call(server.watcher))
      await store.ready
      follow(server, store)
      server.middlewares.use(vite.base + ROUTE, hostCheck(server))
      server.middlewares.use(vite.base + ROUTE, createHandler(store, { outside }))
    },

    hotUpdate(update) {
      return withoutReload(root, update, this.environment.moduleGraph)
    },
    // The same for Vite 5.
    handleHotUpdate: (update) => withoutReload(root, update, update.server.moduleGraph),

    resolveId: (id) => (id === NAME ? ID : undefined),

    async load(id, options) {
      if (id !== ID) return undefined
      if (live) {
        if (options?.ssr) return virtualModule(await toSnapshot(live, { render, outside }), config)
        const snapshot = toSafeJson(snapshotOf(outgoingOf(live, { outside }), toWireOrError))
        return virtualModule(snapshot, config, vite.base + ROUTE)
      }
      const store = await load(root, storeOptions(config))
      for (const { path: file } of store.getState().files.values()) this.addWatchFile(file.full)
      const problems = problemsOf(store)
      if (problems.length > 0) this.error(`Mend or ignore these files:\n${problems.join('\n')}`)
      writeTypes(store)
      return virtualModule(await toSnapshot(store, { render, outside }), config)
    },
  }
}

export default contexter
