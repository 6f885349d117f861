import type { Rollup } from 'vite'
import { bake, builtSite } from '../../site/bake.js'
import { checkForBuild } from '../../site/project.js'
import { searchFilesOf } from '../../site/searchFiles.js'
import type { Site } from '../../site/site.js'
import type { Store } from '../../store/state.js'
import { mdxId, pageOfId } from './mdxModules.js'
import type { ViteProject } from './project.js'
import { builtModule } from './virtualModule.js'

/** Reads the folder, emits what the browser will fetch, and gives the site with the source of its store's module. */
export async function buildSite(
  bundler: Rollup.PluginContext,
  project: ViteProject,
  store: Store,
  isServer: boolean,
): Promise<{ site: Site; code: string }> {
  const { vite, config, dir, render } = project
  checkForBuild(store, dir, (line) => vite.logger.warn(line))
  project.writeTypes(store)
  const folder = vite.build.assetsDir.replace(/([^/])$/, '$1/')
  const { site, assets, urls } = await builtSite(store, config, vite.base + folder)
  // A server has the whole site, so that it never waits.
  const isLazy = Boolean(config.site.lazy) && !isServer
  const baked = await bake(site, render, isLazy)
  const emit = (name: string, source: string | Uint8Array): string =>
    bundler.emitFile({ type: 'asset', fileName: folder + name, source })
  for (const [name, relative] of assets) emit(name, await site.bytesOf(relative))
  for (const [name, json] of baked.chunks) emit(name, json)
  const search = isServer ? undefined : await searchFilesOf(site)
  for (const [name, json] of Object.entries(search?.files ?? {})) emit(`${name}.json`, json)
  // As entries of their own, they cannot import from the app's entry, whose name changes with every edit.
  for (const { path } of isLazy ? site.mdxPages() : [])
    bundler.emitFile({ type: 'chunk', id: mdxId(path.relative), name: 'page', preserveSignature: 'strict' })
  return {
    site,
    code: builtModule(site, {
      baked,
      base: vite.base + folder,
      urls,
      isLazy,
      searchManifest: search?.manifest,
    }),
  }
}

/** Frameworks such as TanStack Start expect one entry, and to them a page's chunk is a dynamic import. */
export function demotePageEntries(bundle: Rollup.OutputBundle): void {
  for (const chunk of Object.values(bundle))
    if (chunk.type === 'chunk' && pageOfId(chunk.facadeModuleId ?? undefined))
      Object.assign(chunk, { isEntry: false, isDynamicEntry: true })
}
