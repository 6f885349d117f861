import path from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Plugin, ResolvedConfig } from 'vite'
import { formatProblem, formatWarning } from '../../config/formatProblem.js'
import { load } from '../../entries/index.js'
import { selectErrors } from '../../selectors/select.js'
import { selectWarnings } from '../../selectors/warnings.js'
import type { Store } from '../../store/state.js'
import { outgoingOf } from '../../transport/server/outgoing.js'
import { snapshotOf, toSafeJson, toSnapshot } from '../../transport/server/toSnapshot.js'
import { toWireOrError } from '../../transport/server/toWire.js'
import { literal } from '../../typegen/inferType.js'
import { watchForBuilds, type BuildWatch } from './buildWatch.js'
import { serveFolder } from './devServer.js'
import { openViteProject, type ViteOptions, type ViteProject } from './project.js'
import {
  FROM_ANYWHERE,
  leftBehind,
  ROUTE,
  RUNTIME,
  STORE_ID,
  STORE_NAME,
  virtualModule,
  type Connection,
} from './virtualModule.js'
import { withoutReload } from './withoutReload.js'

export type { ViteOptions } from './project.js'

const NAME = 'contexter-store'

interface Run extends ViteProject {
  live?: Store
  buildWatch?: Promise<BuildWatch>
}

/** Where a page's changes come from. Under Vitest there is no server to ask. */
function connectionOf({ base, plugins, server }: ResolvedConfig): Connection | undefined {
  if (plugins.some(({ name }) => /^vitest\b/.test(name))) return undefined
  const url = literal((server.origin ?? '') + base + ROUTE)
  return server.ws === false ? ['connect', url] : ['connectToVite', 'import.meta.hot', url]
}

/** Offers a folder as `import { store } from 'virtual:contexter-store'`: live in development, baked into a build. */
export function contexter(options: ViteOptions = {}): Plugin {
  const runs = new WeakMap<object, Run>()
  let latest: Run | undefined
  /** Undefined in a second plugin, which stands aside. Vite 5 has no environments. */
  const runOf = ({ environment }: { environment?: { getTopLevelConfig(): object } }): Run | undefined =>
    (environment && runs.get(environment.getTopLevelConfig())) ?? latest

  const api = {}
  return {
    name: NAME,
    api,
    config: () => ({
      resolve: { alias: { [RUNTIME]: fileURLToPath(new URL('viteRuntime.js', import.meta.url)) } },
      // Vite's scan cannot see into the virtual module, and would reload the page on finding this import.
      optimizeDeps: { include: [RUNTIME] },
    }),

    async configResolved(vite) {
      if ((vite.plugins.find(({ name }) => name === NAME)?.api ?? api) !== api) {
        return vite.logger.warn(
          `contexter-store: only the first contexter() plugin is used, and not the one for "${options.root ?? options.config}". ` +
            "Give one plugin a root above both folders, and choose them with include: ['one/**', 'other/**'].",
        )
      }
      runs.set(vite, (latest = await openViteProject(vite, options)))
      const lost = leftBehind(latest.config)
      if (lost.length > 0) {
        vite.logger.warn(
          `contexter-store: ${lost.join(', ')} will not reach the browser. Export them from the "derived" module.`,
        )
      }
    },

    async configureServer(server) {
      const run = runs.get(server.config) ?? latest
      if (run) run.live = await serveFolder(run, server)
    },

    hotUpdate(update) {
      const run = runOf(this)
      return run && withoutReload(run.root, update, this.environment.moduleGraph)
    },
    // The same for Vite 5.
    handleHotUpdate: (update) => latest && withoutReload(latest.root, update, update.server.moduleGraph),

    resolveId(id, importer) {
      if (id === STORE_NAME) return STORE_ID
      // `derived` may use an alias that only tsconfig.json knows.
      return (
        importer && runOf(this)?.config.imports.get(path.resolve(importer))?.get(id)?.replaceAll('\\', '/')
      )
    },

    async load(id, how) {
      const run = id === STORE_ID && runOf(this)
      if (!run) return undefined
      const { vite, config, render, live } = run
      if (live) {
        const connection = !how?.ssr && connectionOf(vite)
        if (!connection) return virtualModule(await toSnapshot(live, { render, ...FROM_ANYWHERE }), config)
        const snapshot = snapshotOf(outgoingOf(live, FROM_ANYWHERE), toWireOrError)
        return virtualModule(toSafeJson(snapshot), config, connection)
      }
      const watched = this.meta.watchMode ? await (run.buildWatch ??= watchForBuilds(run)) : undefined
      if (watched) this.addWatchFile(watched.trigger)
      const store = watched?.store ?? (await load(run.root, run.options))
      for (const warning of selectWarnings(store.getState()))
        vite.logger.warn(formatWarning(run.dir, warning))
      const errors = selectErrors(store.getState()).map((error) => formatProblem(run.dir, error))
      if (errors.length > 0) this.error(`Mend or ignore these files:\n${errors.join('\n')}`)
      run.writeTypes(store)
      return virtualModule(await toSnapshot(store, { render, ...FROM_ANYWHERE }), config)
    },

    async closeWatcher() {
      await (await runOf(this)?.buildWatch)?.close()
    },
  }
}

export default contexter
