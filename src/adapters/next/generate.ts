import fs from 'node:fs'
import path from 'node:path'
import { errorLines } from '../../config/formatProblem.js'
import type { LoadedConfig } from '../../config/loadConfig.js'
import { specifierFrom } from '../../config/specifierFrom.js'
import { writeIfChanged } from '../../ingest/node/writeAtomically.js'
import type { Options } from '../../ingest/options.js'
import type { Store } from '../../store/state.js'
import type { FileRecord } from '../../store/types.js'
import { literal } from '../../typegen/inferType.js'
import { bake, builtSite, hashOf } from '../../site/bake.js'
import { browserOptionsCode } from '../../site/browserOptions.js'
import { wholeAtStart } from '../../site/firstSnapshot.js'
import type { Redirect, Site } from '../../site/site.js'

export interface Output {
  /** The folder for the modules. */
  readonly modules: string
  /** The folder for what browsers fetch, and its URL. */
  readonly files: string
  readonly base: string
  readonly isLive: boolean
  /** The root, as messages spell it. */
  readonly dir: string
}

const compiled = new WeakMap<FileRecord, { urls: string; code: string }>()

const moduleNameOf = (page: string): string => `${hashOf(page)}.js`

/** An MDX page is compiled again when it changes, or where one of its links leads. */
async function codeOfPage(site: Site, page: FileRecord, folder: string): Promise<string> {
  const urls = await site.outgoing.render(page.path.relative)
  const redirect: Redirect = (target) =>
    target.page ? `./${moduleNameOf(target.page)}` : specifierFrom(folder, target.file)
  if (compiled.get(page)?.urls !== urls)
    compiled.set(page, { urls, code: await site.compile(page.path.relative, redirect) })
  return compiled.get(page)!.code
}

function removeOthers(folder: string, kept: ReadonlySet<string>): void {
  for (const name of fs.readdirSync(folder))
    if (!kept.has(name) && name !== '.gitignore') fs.rmSync(path.join(folder, name), { force: true })
}

/** Writes what has changed of a site's modules and files. Next's own bundler and watcher take it from there. */
export async function generate(
  store: Store,
  config: LoadedConfig,
  plugins: Options['plugins'],
  { modules, files, base, isLive, dir }: Output,
): Promise<void> {
  const { site, assets, urls } = await builtSite(store, config, plugins, base)
  const whole = await bake(site, true)
  const { snapshot: index, chunks } = await bake(site, true, wholeAtStart(site))
  const pages = site.mdxPages().map((page) => ({ page, name: moduleNameOf(page.path.relative) }))
  const sources = new Map<string, string>()
  for (const { page, name } of pages) sources.set(name, await codeOfPage(site, page, modules))

  const siteCode = (
    json: string,
    loader: (name: string) => string,
    errors: string[] = [],
  ): string => `${browserOptionsCode(config, (file) => specifierFrom(modules, file))}
const site = { derived, json: ${json}, base: ${literal(base)}, urls: ${JSON.stringify(urls)}, errors: ${JSON.stringify(errors)},
  mdx: { ${pages.map(({ page, name }) => `${literal(page.path.relative)}: () => ${loader(name)}`).join(', ')} } }`
  const load = (name: string): string => `import('./${name}')`
  const json = JSON.stringify(whole.snapshot)
  // In development the bundler is spared the content, and only sees that it has changed.
  const stored = path.join(modules, 'content.json')
  if (isLive) sources.set('content.json', json)
  const jsonCode = isLive
    ? `process.getBuiltinModule('fs').readFileSync(/* turbopackIgnore: true */ ${literal(stored)}, 'utf8'), version: '${hashOf(json)}'`
    : literal(json)
  sources.set(
    'server.js',
    `${siteCode(jsonCode, load, errorLines(dir, store.getState()))}\nexport { site }\n`,
  )
  // As components, MDX pages and this module itself are renewed by Fast Refresh, which keeps the state below them.
  sources.set(
    'client.js',
    `'use client'
import { createElement } from 'react'
${siteCode(literal(JSON.stringify(index)), (name) => `${load(name)}.then((page) => ({ default: (props) => createElement(page.default, props) }))`)}
export default function Site({ Provider, ...props }) { return createElement(Provider, { ...props, site }) }
`,
  )

  for (const folder of [modules, files]) writeIfChanged(path.join(folder, '.gitignore'), '*\n')
  const present = new Set(fs.readdirSync(files))
  for (const [name, relative] of assets)
    if (!present.has(name)) fs.writeFileSync(path.join(files, name), await site.bytesOf(relative))
  for (const [name, text] of chunks) if (!present.has(name)) fs.writeFileSync(path.join(files, name), text)
  for (const [name, text] of sources) writeIfChanged(path.join(modules, name), text)
  removeOthers(modules, new Set(sources.keys()))
  removeOthers(files, new Set([...assets.keys(), ...chunks.keys()]))
}
