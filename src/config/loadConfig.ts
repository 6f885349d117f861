import { existsSync } from 'node:fs'
import path from 'node:path'
import { aWritable } from '../editing/writable.js'
import { checkPageOptions } from '../formats/page/index.js'
import type { Options } from '../ingest/options.js'
import type { DerivedOptions } from '../store/shape.js'
import { aBoolean, anObject, aString, checkOptions, type Rule } from '../util/checkOptions.js'
import { aPattern, isPattern } from '../util/pattern.js'
import { isPlain } from '../util/values.js'
import type { Config, SiteOptions } from './defineConfig.js'
import { createImporter, envOfNode, type Env, type Imports } from './importer.js'
import type { ResizeOptions } from './resizeOptions.js'

export const configCandidates = (folder: string): string[] =>
  ['ts', 'js', 'mjs'].map((ext) => path.join(folder, `contexter.config.${ext}`))

const siteRules = {
  lazy: ['true, false or { keep, fields }', (value) => aBoolean[1](value) || isPlain(value)],
  assets: ['true, false or a pattern', (value) => aBoolean[1](value) || isPattern(value)],
  resize: ['true, false or an object', (value) => aBoolean[1](value) || isPlain(value)],
  pages: anObject,
  drafts: ['true, false or "development"', (value) => aBoolean[1](value) || value === 'development'],
  mdx: ["true, false or MDX's options", (value) => aBoolean[1](value) || isPlain(value)],
  pageSource: aBoolean,
  overlay: aBoolean,
  typedEdits: aBoolean,
  writable: aWritable,
  strictTypes: ['true, false or "exact"', (value) => aBoolean[1](value) || value === 'exact'],
} satisfies Record<keyof SiteOptions, Rule>

const aListOf = (expected: string, test: (item: unknown) => boolean): Rule => [
  `a list of ${expected}`,
  (value) => Array.isArray(value) && value.length > 0 && value.every(test),
]
const lazyRules = {
  keep: aPattern,
  fields: ['a list of names', (value) => Array.isArray(value) && value.every(aString[1])],
} satisfies Record<string, Rule>
const resizeRules = {
  widths: aListOf('widths in pixels', (width) => Number.isInteger(width) && Number(width) > 0),
  formats: aListOf('"webp", "avif", "jpeg" or "png"', (format) =>
    /^(?:webp|avif|jpeg|png)$/.test(String(format)),
  ),
  sizes: aString,
} satisfies Record<keyof ResizeOptions, Rule>

export interface LoadedConfig {
  /** The config file, if there is one. This and the other paths are absolute. */
  readonly file?: string
  readonly root?: string
  readonly derivedFile?: string
  /** The store's options, without what the `derived` module exports. */
  readonly options: Options
  readonly derived: DerivedOptions
  readonly site: SiteOptions
  readonly imports: Imports
}

/** Loads the named config file, or the one in `folder`, if any. `overrides` have their paths from `folder`. */
export async function loadConfig(
  folder: string,
  named: string | undefined,
  overrides: Config = {},
  env: Env = envOfNode(),
): Promise<LoadedConfig> {
  const file = named ? path.resolve(folder, named) : configCandidates(folder).find(existsSync)
  const { importFile, imports } = createImporter(env)
  const config = file ? (await importFile(file)).default : {}
  if (!isPlain(config))
    throw new Error(`${file} must have a default export: export default defineConfig({ … })`)

  const given = Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined))
  const merged: Record<string, unknown> = { ...config, ...given }
  for (const name of ['root', 'derived', 'cache']) {
    const value = merged[name]
    if (typeof value === 'string')
      merged[name] = path.resolve(name in given ? folder : path.dirname(file!), value)
    else if (value !== undefined && name !== 'cache')
      throw new TypeError(`The option "${name}" must be a path.`)
  }
  const { root, derived: derivedFile, ...rest } = merged as Config
  const pick = (isSite: boolean): object =>
    Object.fromEntries(Object.entries(rest).filter(([name]) => Object.hasOwn(siteRules, name) === isSite))
  const [site, options]: [SiteOptions, Options] = [pick(true), pick(false)]
  checkOptions(site, siteRules)
  if (isPlain(site.lazy)) checkOptions(site.lazy, lazyRules, 'lazy')
  if (isPlain(site.resize)) checkOptions(site.resize, resizeRules, 'resize')
  if (site.mdx && options.conventions === 'docusaurus')
    site.mdx = { mdxExtensions: ['.md', '.mdx'], ...(site.mdx !== true && site.mdx) }
  if (site.resize) site.assets ??= true
  checkPageOptions(site.pages ?? {})
  const { relations, collections } = (derivedFile ? await importFile(derivedFile) : {}) as DerivedOptions
  if (derivedFile && !relations && !collections)
    throw new Error(`${derivedFile} must export "relations" or "collections".`)
  return { file, root, derivedFile, options, site, derived: { relations, collections }, imports }
}

/** All options of a store in Node. */
export function storeOptions({ options, derived }: LoadedConfig): Options {
  const relations = { ...options.relations }
  for (const [type, named] of Object.entries(derived.relations ?? {}))
    relations[type] = { ...relations[type], ...named }
  return {
    ...options,
    ...(derived.relations && { relations }),
    ...(derived.collections && { collections: { ...options.collections, ...derived.collections } }),
  }
}
