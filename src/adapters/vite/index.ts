import path from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Plugin, ResolvedConfig } from 'vite'
import { whenReady } from '../../folder/openFolder.js'
import { bake } from '../../site/bake.js'
import { leftBehindWarning } from '../../site/browserOptions.js'
import type { BuiltSite } from '../../site/builtSite.js'
import { searchFilesOf, searchModule } from '../../site/searchFiles.js'
import type { Site } from '../../site/site.js'
import { remembered } from '../../util/values.js'
import { buildForVite, demotePageEntries, prepareBundle, siteGivenTo, writeAssets } from './build.js'
import { watchForBuilds, type BuildWatch } from './buildWatch.js'
import { serveFolder } from './devServer.js'
import { builtMdxCode, liveMdxCode, missingImportsError, pageOfId } from './mdxModules.js'
import { asStaticHost } from './preview.js'
import { openViteProject, type ViteOptions, type ViteProject } from './project.js'
import {
  builtModule,
  liveModule,
  ROUTE,
  RUNTIME,
  SEARCH_NAME,
  STORE_ID,
  STORE_NAME,
  unpublishedHook,
  type Connection,
} from './virtualModule.js'
import { withoutReload } from './withoutReload.js'

export type { PrerenderOptions } from '../../site/prerender/types.js'
export type { ViteOptions } from './project.js'

const NAME = 'contexter-store'

interface Run extends ViteProject {
  /** In development from the start; in a build, once the store's module has loaded. */
  site?: Site
  /** The published files that the bundle had no room for. */
  unwritten?: BuiltSite['assets']
  buildWatch?: Promise<BuildWatch>
  /** In a build, the pages by each import that cannot be found. */
  missing?: Map<string, Set<string>>
}

/** Where a page gets its changes from. Under Vitest there is no server. */
function connectionOf({ base, plugins, server }: ResolvedConfig): Connection | undefined {
  if (plugins.some(({ name }) => /^vitest\b/.test(name))) return undefined
  return { url: (server.origin ?? '') + base + ROUTE, hasSocket: server.ws !== false }
}

/**
 * Provides a folder as `import { store } from 'virtual:contexter-store'`: live in development, and static in a build.
 */
export function contexter(options: ViteOptions = {}): Plugin {
  const runs = new WeakMap<object, Run>()
  let latest: Run | undefined
  /** Undefined in a second instance of the plugin, which does nothing. Vite 5 has no environments. */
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
      const warning = leftBehindWarning(latest.config)
      if (warning) vite.logger.warn(warning)
    },

    configurePreviewServer: (server) =>
      void (options.prerender && server.middlewares.use(asStaticHost(server.config))),

    async configureServer(server) {
      const run = runs.get(server.config) ?? latest
      if (run) run.site = await serveFolder(run, server)
    },

    hotUpdate(update) {
      const run = runOf(this)
      return run && withoutReload(run.root, update, this.environment.moduleGraph)
    },
    // The same for Vite 5.
    handleHotUpdate: (update) => latest && withoutReload(latest.root, update, update.server.moduleGraph),

    async resolveId(id, importer) {
      if (id === STORE_NAME || id === SEARCH_NAME) return `\0${id}`
      if (pageOfId(id)) return id
      const [page, run] = [pageOfId(importer), runOf(this)]
      // From the page's own folder or, for a package that it cannot see from there, from the app's.
      if (page && run) {
        const found =
          (await this.resolve(id, path.join(run.root, page))) ??
          (await this.resolve(id, path.join(run.vite.root, 'index.html')))
        if (found) return found
        if (run.vite.command === 'serve') this.error(missingImportsError(new Map([[id, new Set([page])]])))
        remembered((run.missing ??= new Map()), id, () => new Set()).add(page)
        return { id, external: true }
      }
      // `derived` may use an alias that only tsconfig.json knows.
      return (
        importer && runOf(this)?.config.imports.get(path.resolve(importer))?.get(id)?.replaceAll('\\', '/')
      )
    },

    async load(id, how) {
      const [page, run] = [pageOfId(id), runOf(this)]
      if (page)
        return run?.site && (run.vite.command === 'serve' ? liveMdxCode : builtMdxCode)(run.site, page)
      if (id === `\0${SEARCH_NAME}` && run?.site) return searchModule((await searchFilesOf(run.site))!)
      if (id !== STORE_ID || !run) return undefined
      const { vite, render, site } = run
      if (vite.command === 'serve' && site) {
        const connection = !how?.ssr && connectionOf(vite)
        if (connection) return liveModule(site, run.dir, connection)
        const onUnpublished = unpublishedHook(site, vite.logger.warnOnce)
        return builtModule(site, {
          baked: await bake(site, render, false),
          base: '',
          isLazy: false,
          onUnpublished,
        })
      }
      const given = siteGivenTo(vite)
      if (given) {
        run.site = given
        return builtModule(given, { baked: await bake(given, render, false), base: '', isLazy: false })
      }
      const watched = this.meta.watchMode ? await (run.buildWatch ??= watchForBuilds(run)) : undefined
      if (watched) this.addWatchFile(watched.trigger)
      const built = await buildForVite(
        this,
        run,
        watched?.store ?? (await whenReady(run.open(false))),
        Boolean(how?.ssr),
      )
      run.site = built.site
      run.unwritten = built.unwritten
      return built.code
    },

    buildEnd(failure) {
      const run = runOf(this)
      const missing = run?.missing
      delete run?.missing
      if (missing && !failure) this.error(missingImportsError(missing))
    },

    generateBundle: {
      order: 'pre',
      handler(_options, bundle) {
        demotePageEntries(bundle)
        const run = runOf(this)
        if (run) prepareBundle(run.publisher, bundle)
      },
    },

    // Vite adds the HTML to the bundle later, with the images that it has inlined.
    transformIndexHtml: {
      order: 'post',
      handler: (html, { bundle, path: name }) =>
        bundle && latest && Buffer.from(latest.publisher.prepare(name, Buffer.from(html))).toString(),
    },

    async writeBundle({ dir }) {
      const run = runOf(this)
      if (dir && run?.unwritten) await writeAssets(dir, run.unwritten)
      delete run?.unwritten
      if (dir && run?.prerender && !run.vite.build.ssr)
        await (await import('./prerender.js')).prerender(run, run.prerender, run.site, dir)
    },

    async closeWatcher() {
      await (await runOf(this)?.buildWatch)?.close()
    },
  }
}

export default contexter
