import { existsSync } from 'node:fs'
import path from 'node:path'
import type { LoadedConfig } from '../config/loadConfig.js'
import { selectChildren, selectContext, selectFiles } from '../selectors/select.js'
import type { Collection, FileNode } from '../selectors/types.js'
import { nameOf } from '../util/paths.js'
import { collectionsOf } from '../store/shape.js'
import type { State } from '../store/state.js'
import { DataTypes, typeImport } from './dataTypes.js'
import { literal } from './inferType.js'
import { RecordTypes, RESULT_OF } from './recordTypes.js'

/** In `src` if the project has one, as many a `tsconfig.json` includes nothing else. */
export const defaultTypesFile = (project: string): string =>
  path.join(existsSync(path.join(project, 'src')) ? 'src' : '', 'contexter-env.d.ts')

/** A union of more would slow the compiler down, and tell nothing. */
const MAX_SHAPES = 200

/** The interfaces that `Register` points to, by their keys there. */
const TABLES = {
  nodes: 'Nodes',
  collections: 'Members',
  members: 'MemberFiles',
  filetypes: 'Filetypes',
  listed: 'ListedFiles',
  loaded: 'LoadedFiles',
}

class Declarations {
  #data: DataTypes
  #lines: string[] = []
  #tables = new Map(Object.keys(TABLES).map((key) => [key, [] as string[]]))
  /** The generic types of each filetype's records. Without exact types, all are `FileNode`. */
  #records = new Map<string, { loaded: string; listed: string }>()
  #filetypes: [type: string, files: readonly FileNode[]][]

  constructor(
    private state: State,
    private config: LoadedConfig,
  ) {
    this.#data = new DataTypes(config)
    this.#filetypes = state.shape.arrays.flatMap(([type]) => {
      const files = selectFiles(state, type)
      return files.length > 0 ? [[type, files]] : []
    })
  }

  print(out: string): string {
    const { file, derivedFile, options, derived, site } = this.config
    const isExact = site.strictTypes === 'exact'
    if (isExact) this.#addRecords()
    const dir = this.#addFolder('/')
    this.#addCollections()
    if (site.strictTypes) this.#addFiletypes(isExact)

    const tables = [...this.#tables].filter(([, rows]) => rows.length > 0)
    const register = [
      `dir: ${dir}`,
      ...tables.map(([key]) => `${key}: ${TABLES[key as keyof typeof TABLES]}`),
      ...(site.strictTypes ? ['strict: true'] : []),
      ...(isExact ? ['exact: true'] : []),
    ]
    const lines = [
      '// Written by contexter-store. Do not edit.\n/* eslint-disable */\n/// <reference types="contexter-store/client" />',
      "import type * as lib from 'contexter-store'",
      file && (this.#data.usesConfig || (isExact && options.relations)) && typeImport('config', file, out),
      isExact && derived.relations && typeImport('* as derived', derivedFile!, out),
      `\ndeclare module 'contexter-store' {\n  interface Register {\n    ${register.join('\n    ')}\n  }\n}\n`,
      ...tables.map(([key, rows]) =>
        [`interface ${TABLES[key as keyof typeof TABLES]} {`, ...rows, '}'].join('\n'),
      ),
      ...this.#lines,
      isExact && (options.relations ?? derived.relations) && RESULT_OF,
    ]
    return this.#data.finish(lines.filter(Boolean).join('\n'))
  }

  #set(table: keyof typeof TABLES, key: string, type: string): void {
    this.#tables.get(table)!.push(`  ${literal(key)}: ${type}`)
  }

  #recordType(filetype: string, state: 'loaded' | 'listed', data: string): string {
    return `${this.#records.get(filetype)?.[state] ?? 'lib.FileNode'}<${data}>`
  }

  /** Gives a long type a short name, which is what an editor then shows. */
  #named(words: string, type: string): string {
    const name = this.#data.makeName(words, 'File')
    this.#lines.push(`interface ${name} extends ${type} {}`)
    return name
  }

  #addRecords(): void {
    const records = new RecordTypes(
      this.config,
      this.#data,
      this.#filetypes.flatMap(([, files]) => files),
    )
    for (const [type, files] of this.#filetypes) {
      const [loaded, listed] = records.bodiesOf(type, files).map((body, i) => {
        const name = this.#data.makeName(`${i === 0 ? 'loaded' : 'listed'} ${type}`, 'Record')
        this.#lines.push(`interface ${name}<Data> extends lib.ExactFile<Data> {\n${body}}`)
        return name
      })
      this.#records.set(type, { loaded: loaded!, listed: listed! })
    }
  }

  #addFolder(relative: string): string {
    const fields = selectChildren(this.state, relative).map((child) => {
      const key = `  readonly ${literal(child.path.base)}`
      if (child.kind !== 'file') return `${key}: ${this.#addFolder(child.path.relative)}`
      const data = this.#data.ofFile(child)
      this.#set('nodes', child.path.relative, this.#recordType(child.type, 'loaded', data))
      return `${key}: ${this.#recordType(child.type, 'listed', this.#data.listed(data, [child]))}`
    })
    const name = this.#data.makeName(relative === '/' ? 'Root' : nameOf(relative), 'Folder')
    this.#lines.push([`interface ${name} {`, ...fields, '}'].join('\n'))
    this.#set('nodes', relative, name)
    return name
  }

  #addCollections(): void {
    const declared = new Map([this.config.derived, this.config.options].flatMap(collectionsOf))
    for (const [name, files] of Object.entries<Collection>(selectContext(this.state).collections ?? {})) {
      const empty = files.length === 0 ? this.#data.ofPattern(declared.get(name)?.pattern) : undefined
      const data = empty ?? this.#data.listed(this.#data.ofFiles(files, name), files)
      this.#set('collections', name, data)
      if (this.#records.size === 0) continue
      const filetypes = files.length > 0 ? [...new Set(files.map(({ type }) => type))] : ['']
      const members = filetypes.map((type) => this.#named(name, this.#recordType(type, 'listed', data)))
      this.#set('members', name, members.join(' | '))
    }
  }

  #addFiletypes(isExact: boolean): void {
    for (const [type, files] of this.#filetypes) {
      // Front matter is small and much alike, so that one type can have all of its fields.
      const shapes =
        isExact && type === 'page'
          ? [this.#data.ofFiles(files, type)]
          : [...new Set(files.map((file) => this.#data.ofFile(file)))]
      const loaded = shapes.length > MAX_SHAPES ? 'any' : shapes.join(' | ')
      const listed = this.#data.listed(loaded, files)
      this.#set('filetypes', type, listed)
      this.#set(
        'listed',
        type,
        this.#named(type, this.#recordType(type, 'listed', `lib.DataOfType<${literal(type)}>`)),
      )
      if (type === 'page')
        this.#set(
          'loaded',
          type,
          this.#named('loaded page', this.#recordType(type, 'loaded', `lib.Merged<${loaded}>`)),
        )
    }
  }
}

/** The text of a declaration file, to be saved as `out`, that registers every path with its type. */
export const declarations = (state: State, config: LoadedConfig, out: string): string =>
  new Declarations(state, config).print(out)
