import fs from 'node:fs'
import path from 'node:path'
import { warnOnce } from '../../config/formatProblem.js'
import { aliasesNear } from '../../config/importer.js'
import { specifierFrom } from '../../config/specifierFrom.js'
import { whenReady } from '../../folder/openFolder.js'
import { bake, builtEncoder, describeIndex, hashOf } from '../../site/bake.js'
import { builtSite } from '../../site/builtSite.js'
import { withSpecifiers, type MdxImport } from '../../site/mdx/imports.js'
import { checkForBuild, type LoadedProject } from '../../site/project.js'
import { Publisher } from '../../site/publisher.js'
import { searchFilesOf, searchModule } from '../../site/searchFiles.js'
import type { Site } from '../../site/site.js'
import { quietly } from '../../util/eventually.js'
import { toRendered } from '../../transport/server/toWire.js'
import { literal } from '../../typegen/inferType.js'
import { loadersCode, Modules, SCRIPT_ENDINGS } from './modules.js'
import { ServerRecords } from './serverData.js'

/** Only the bundle of an app that uses the provider has this text. */
const PROVIDER_MARK = 'contexter-store: the index of a provider'

/** The message about the index's size. It is printed only if the app turns out to use the provider. */
const INDEX_NOTE = 'index-note.json'

const isClientModule = (file: string): boolean =>
  SCRIPT_ENDINGS.some((ending) =>
    /^(?:\s|\/\/.*|\/\*[^]*?\*\/)*['"]use client['"]/.test(
      (quietly(() => fs.readFileSync(file + ending, 'utf8')) as string) ?? '',
    ),
  )

/**
 * Next puts every client component that a route could reach into that route's script, and a catch-all route could
 * reach all pages. Behind `next/dynamic`, a component's code loads only where it is shown.
 */
function onDemand(modules: Modules, specifier: string, names: MdxImport['names']): string | undefined {
  if (
    !names?.length ||
    !names.every(([, local]) => /^[A-Z]\w*[a-z]/.test(local) && !local.endsWith('Context'))
  )
    return undefined
  const exports = [...new Set(names.map(([name]) => name))].map(
    (name) =>
      `export ${name === 'default' ? name : `const ${name} =`} dynamic(() => import(${literal(specifier)}).then((all) => all.${name}))\n`,
  )
  const source = `'use client'\nimport dynamic from 'next/dynamic'\n${exports.join('')}`
  return modules.write(`client-${hashOf(source)}.js`, source)
}

/** Writes each MDX page's module, and gives the source of their loaders. */
async function writeMdxPages(site: Site, modules: Modules): Promise<string> {
  const nameOfPage = (page: string): string => `mdx-${hashOf(page)}.js`
  const aliases = await aliasesNear(path.join(modules.folder, 'mdx.js'))
  const publisher = new Publisher(site.config, console.warn)
  const loaders: [string, string][] = []
  for (const {
    path: { relative },
  } of site.mdxPages()) {
    const compiled = await site.compile(relative, 'module')
    const specifiers = compiled.imports.map(({ specifier, names }) => {
      const target = site.resolveImport(relative, specifier)
      if (target?.page) return `./${nameOfPage(target.page)}`
      const own = target ? specifierFrom(modules.folder, target.file) : specifier
      const files = target ? [path.resolve(target.file)] : aliases(specifier)
      const substitute = files.map((file) => publisher.substituteFor(file)).find(Boolean)
      if (substitute) return specifierFrom(modules.folder, substitute)
      return (files.some(isClientModule) && onDemand(modules, own, names)) || own
    })
    loaders.push([relative, modules.write(nameOfPage(relative), withSpecifiers(compiled, specifiers))])
  }
  return loadersCode(loaders)
}

/** Generates a build's modules in `folder`, and below it the files that `publish` copies. */
export async function buildForNext(project: LoadedProject, folder: string, base: string): Promise<void> {
  const { config, open, writeTypes } = project
  const store = await whenReady(open(false))
  checkForBuild(project, store, console.warn)
  writeTypes(store)
  const { site, assets } = await builtSite(store, config, base, console)
  const modules = new Modules(folder, config, store.getState().about?.base ?? '/')
  const records = new ServerRecords(site, builtEncoder(site), warnOnce())
  records.update()

  const html: [string, string][] = []
  for (const file of site.state().files.values()) {
    const json = JSON.stringify(await toRendered(site.publicView, file))
    if (json)
      html.push([
        file.path.relative,
        modules.write(`html-${hashOf(json)}.js`, `export default ${literal(json)}\n`),
      ])
  }
  const search = await searchFilesOf(site)
  const searchCode = search && `() => import(${literal(modules.write('search.js', searchModule(search)))})`
  modules.writeServer(
    `json: ${literal(records.since(0))}, html: ${loadersCode(html.sort())}, search: ${searchCode}`,
  )
  const { snapshot, chunks } = await bake(site, true, true)
  const fields = `mark: '${PROVIDER_MARK}', base: ${literal(base)}, json: ${literal(JSON.stringify(snapshot))}, urls: ${JSON.stringify(site.urls())}, searchManifest: ${JSON.stringify(search?.manifest)}`
  modules.writeLoaders(await writeMdxPages(site, modules), fields)
  modules.removeOthers()

  fs.writeFileSync(path.join(folder, INDEX_NOTE), JSON.stringify(describeIndex({ snapshot, chunks })))
  for (const name of ['assets', 'chunks']) fs.mkdirSync(path.join(folder, name))
  for (const [name, read] of assets) fs.writeFileSync(path.join(folder, 'assets', name), await read())
  for (const [name, json] of chunks) fs.writeFileSync(path.join(folder, 'chunks', name), json)
  for (const [name, json] of Object.entries(search?.files ?? {}))
    fs.writeFileSync(path.join(folder, 'chunks', `${name}.json`), json)
}

/** Copies the published files into Next's `static` folder. The records go too only if a script there can fetch them. */
export function publish(folder: string, statics: string): void {
  const scripts = fs.existsSync(statics) ? (fs.readdirSync(statics, { recursive: true }) as string[]) : []
  const usesProvider = scripts.some(
    (name) => name.endsWith('.js') && fs.readFileSync(path.join(statics, name)).includes(PROVIDER_MARK),
  )
  const note: ReturnType<typeof describeIndex> = JSON.parse(
    fs.readFileSync(path.join(folder, INDEX_NOTE), 'utf8'),
  )
  if (usesProvider) console[note.level](note.message)
  for (const name of usesProvider ? ['assets', 'chunks'] : ['assets'])
    fs.cpSync(path.join(folder, name), path.join(statics, 'contexter'), { recursive: true })
}
