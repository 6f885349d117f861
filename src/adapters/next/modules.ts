import fs from 'node:fs'
import path from 'node:path'
import type { LoadedConfig } from '../../config/loadConfig.js'
import { specifierFrom } from '../../config/specifierFrom.js'
import { writeIfChanged } from '../../ingest/node/writeAtomically.js'
import { browserOptionsCode, leftBehindWarning } from '../../site/browserOptions.js'
import { mdxExtensionsOf } from '../../site/storeOptions.js'
import { literal } from '../../typegen/inferType.js'

/** The source of an object of functions that each import a module. */
export const loadersCode = (entries: Iterable<readonly [key: string, specifier: string]>): string =>
  `{\n${Array.from(entries, ([key, specifier]) => `  ${literal(key)}: () => import(${literal(specifier)}),\n`).join('')}}`

/** Writes the generated modules that have changed. Next's own bundler and watcher take it from there. */
export class Modules {
  #sources = new Map<string, string>()

  constructor(
    readonly folder: string,
    private config: LoadedConfig,
    private base: string,
  ) {
    writeIfChanged(path.join(folder, '.gitignore'), '*\n')
  }

  write(name: string, source: string): string {
    if (this.#sources.get(name) !== source) writeIfChanged(path.join(this.folder, name), source)
    this.#sources.set(name, source)
    return `./${name}`
  }

  /** `fields` is the source of the module's fields besides its settings. */
  writeServer(fields: string, prelude = ''): void {
    const warning = JSON.stringify(leftBehindWarning(this.config))
    this.write(
      'server.js',
      `${this.#settings()}\n${prelude}\nexport const site = { ...settings, warning: ${warning}, ${fields} }\n`,
    )
  }

  /** As a component, the client's module is renewed by Fast Refresh, which keeps the state below it. */
  writeLoaders(loaders: string, clientFields: string): void {
    this.write('mdx.js', `export const loaders = ${loaders}\n`)
    this.write(
      'client.js',
      `'use client'
import { createElement } from 'react'
${this.#settings()}
const site = { ...settings, loaders: ${loaders}, ${clientFields} }
export default function Site({ Provider, ...props }) { return createElement(Provider, { ...props, site }) }
`,
    )
  }

  /** Removes the files left by an earlier run. */
  removeOthers(): void {
    for (const name of fs.readdirSync(this.folder))
      if (!this.#sources.has(name) && name !== '.gitignore')
        fs.rmSync(path.join(this.folder, name), { recursive: true, force: true })
  }

  #settings(): string {
    const { config, base } = this
    const linkBase = config.options.route === true && base !== '/' ? base : undefined
    return `${browserOptionsCode(config, (file) => specifierFrom(this.folder, file))}
const settings = { derived, ...${JSON.stringify({ mdxExtensions: mdxExtensionsOf(config.site), linkBase })} }`
  }
}

/** What a bundler may add to an import's path. */
export const SCRIPT_ENDINGS = [
  '',
  ...['', '/index'].flatMap((name) =>
    ['.tsx', '.ts', '.jsx', '.js', '.mjs', '.json'].map((ext) => name + ext),
  ),
]
