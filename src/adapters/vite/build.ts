import fs from 'node:fs'
import path from 'node:path'
import type { Plugin, ResolvedConfig, Rollup } from 'vite'
import type { Store } from '../../api/store.js'
import { bake, describeIndex } from '../../site/bake.js'
import { builtSite, type BuiltSite } from '../../site/builtSite.js'
import { isImageName } from '../../site/images/location.js'
import { checkForBuild } from '../../site/project.js'
import type { Publisher } from '../../site/publisher.js'
import { searchFilesOf } from '../../site/searchFiles.js'
import type { Site } from '../../site/site.js'
import { mdxId, pageOfId } from './mdxModules.js'
import type { ViteProject } from './project.js'
import { builtModule } from './virtualModule.js'

/** The bundler holds all that it is given in memory. Published files beyond this are written after the bundle. */
const MAX_EMITTED_BYTES = 64 * 2 ** 20

/** Reads the folder, emits what the browser will fetch, and gives the site with the source of its store's module. */
export async function buildForVite(
  bundler: Rollup.PluginContext,
  project: ViteProject,
  store: Store,
  isServer: boolean,
): Promise<{ site: Site; code: string; unwritten: BuiltSite['assets'] }> {
  const { vite, config, render } = project
  checkForBuild(project, store, (line) => vite.logger.warn(line))
  project.writeTypes(store)
  const folder = vite.build.assetsDir.replace(/([^/])$/, '$1/')
  const { site, assets } = await builtSite(store, config, vite.base + folder, vite.logger)
  // A server bundle includes the whole site, so that rendering never waits for a fetch.
  const isLazy = Boolean(config.site.lazy) && !isServer
  const baked = await bake(site, render, isLazy)
  if (isLazy) {
    const { level, message } = describeIndex(baked)
    vite.logger[level](message)
  }
  const emit = (name: string, source: string | Uint8Array): string =>
    bundler.emitFile({ type: 'asset', fileName: folder + name, source })
  const unwritten: BuiltSite['assets'] = new Map()
  let room = vite.build.write ? MAX_EMITTED_BYTES : Infinity
  for (const [name, read] of assets) {
    if (room <= 0) {
      if (!isServer || vite.build.ssrEmitAssets) unwritten.set(folder + name, read)
      continue
    }
    const bytes = await read()
    room -= bytes.length
    emit(name, bytes)
  }
  for (const [name, json] of baked.chunks) emit(name, json)
  const search = isServer ? undefined : await searchFilesOf(site)
  // The bundler would gzip each of these thousands of files, to list it in its report.
  for (const [name, json] of Object.entries(search?.files ?? {}))
    if (vite.build.write) unwritten.set(`${folder}${name}.json`, () => Buffer.from(json))
    else emit(`${name}.json`, json)
  // As entries of their own, they cannot import from the app's entry, whose name changes with every edit.
  for (const page of isLazy ? site.mdxPages() : [])
    bundler.emitFile({
      type: 'chunk',
      id: mdxId(page.path.relative),
      name: 'page',
      preserveSignature: 'strict',
    })
  return {
    site,
    unwritten,
    code: builtModule(site, {
      baked,
      base: vite.base + folder,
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

/** Vite publishes the images that scripts, styles and HTML refer to, and inlines the small ones. */
export function prepareBundle(publisher: Publisher, bundle: Rollup.OutputBundle): void {
  for (const file of Object.values(bundle)) {
    const original = file.type === 'asset' ? (file.names ?? [file.name])[0] : undefined
    // The site's own images have no such name, and are prepared already.
    if (!original && isImageName(file.fileName)) continue
    const bytes = Buffer.from(file.type === 'asset' ? file.source : file.code)
    const prepared = publisher.prepare(original ?? file.fileName, bytes)
    if (prepared === bytes) continue
    if (file.type === 'asset') file.source = prepared
    else file.code = Buffer.from(prepared).toString()
  }
}

export async function writeAssets(dir: string, assets: BuiltSite['assets']): Promise<void> {
  for (const [name, read] of assets) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true })
    fs.writeFileSync(path.join(dir, name), await read())
  }
}

const GIVEN_SITE = 'contexter-store:site'

/** A plugin that hands a built site on to the server's build, which then need not read and compile it again. */
export const givingSite = (site: Site | undefined): Plugin => ({ name: GIVEN_SITE, api: site })

export const siteGivenTo = ({ plugins }: ResolvedConfig): Site | undefined =>
  plugins.find(({ name }) => name === GIVEN_SITE)?.api
