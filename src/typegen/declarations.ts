import { existsSync } from 'node:fs'
import path from 'node:path'
import type { LoadedConfig } from '../config/loadConfig.js'
import { selectChildren, selectContext, selectFiles } from '../selectors/select.js'
import type { Collection, FileNode } from '../selectors/types.js'
import { collectionsOf } from '../store/shape.js'
import type { State } from '../store/state.js'
import { nameOf } from '../util/paths.js'
import { groupBy, remembered } from '../util/values.js'
import { DataTypes, typeImport } from './dataTypes.js'
import { literal, template } from './inferType.js'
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
  inputs: 'Inputs',
}

class Declarations {
  #data: DataTypes
  #lines: string[] = []
  #tables = new Map(Object.keys(TABLES).map((key) => [key, [] as string[]]))
  /** The rows of tables whose keys are patterns of paths. */
  #patterns = new Map<string, Map<string, Set<string>>>()
  /** The names of the folders whose files are not listed, by their fields. */
  #alike = new Map<string, string>()
  /** The generic types of each filetype's records. Without exact types, all are `FileNode`. */
  #records = new Map<string, { loaded: string; listed: string }>()
  #filetypes: [type: string, files: readonly FileNode[]][]

  constructor(
    private state: State,
    private config: LoadedConfig,
  ) {
    this.#filetypes = state.shape.arrays.flatMap(([type]) => {
      const files = selectFiles(state, type)
      return files.length > 0 ? [[type, files]] : []
    })
    this.#data = new DataTypes(
      config,
      this.#filetypes.flatMap(([, files]) => files),
    )
  }

  print(out: string): string {
    const { file, derivedFile, options, derived, site } = this.config
    const isExact = site.strictTypes === 'exact'
    if (isExact) this.#addRecords()
    const dir = this.#addFolder('/').name
    this.#addCollections()
    if (site.strictTypes) this.#addFiletypes(isExact)

    const tables = [...this.#tables].filter(([key, rows]) => rows.length > 0 || this.#patterns.has(key))
    const register = [
      `dir: ${dir}`,
      ...tables.map(([key]) =>
        [`${key}: ${TABLES[key as keyof typeof TABLES]}`, ...this.#patternsOf(key)].join(' & '),
      ),
      ...(site.typedEdits ? ['typedEdits: true'] : []),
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

  #patternsOf(table: string): string[] {
    return Array.from(
      this.#patterns.get(table) ?? [],
      ([pattern, types]) => `{ [path: ${pattern}]: ${[...types].join(' | ')} }`,
    )
  }

  /** Registers a file, and gives its type in its folder. */
  #addFile(file: FileNode, pattern: string | undefined): string {
    const [data, schema] = [this.#data.ofFile(file), this.#data.schemaOf(file)]
    const set = (table: keyof typeof TABLES, type: string): unknown =>
      pattern
        ? remembered(
            remembered(this.#patterns, table, () => new Map()),
            pattern,
            () => new Set<string>(),
          ).add(type)
        : this.#set(table, file.path.relative, type)
    set('nodes', this.#recordType(file.type, 'loaded', data))
    if (schema && this.config.site.typedEdits) set('inputs', `SchemaInput<${literal(schema)}>`)
    return this.#recordType(file.type, 'listed', this.#data.listed(data, [file]))
  }

  /** Gives the folder's type, and the rows of `Nodes` for it and the folders below it. */
  #addFolder(relative: string): { name: string; rows: [path: string, type: string][] } {
    const [fields, patterns] = [[] as string[], new Set<string>()]
    const children = selectChildren(this.state, relative)
    const folders = children.flatMap((child) =>
      child.kind === 'file' ? [] : { key: child.path.base, ...this.#addFolder(child.path.relative) },
    )
    for (const file of children.filter(({ kind }) => kind === 'file')) {
      const pattern = this.#data.patternOf(file)
      const type = this.#addFile(file, pattern)
      if (pattern) patterns.add(`{ readonly [name: ${template('', file.path.ext)}]: ${type} }`)
      else fields.push(`  readonly ${literal(file.path.base)}: ${type}`)
    }
    const rows: [string, string][] = []
    for (const [type, alike] of groupBy(folders, ({ name }) => name)) {
      if (alike.length > MAX_SHAPES) patterns.add(`{ readonly [name: string]: ${type} }`)
      else
        for (const { key, rows: below } of alike) {
          fields.push(`  readonly ${literal(key)}: ${type}`)
          rows.push(...below)
        }
    }
    const name = this.#nameFolder(relative, ['{', ...fields, '}'].join('\n'), [...patterns])
    rows.push([relative, name])
    if (relative === '/') for (const [path, type] of rows) this.#set('nodes', path, type)
    return { name, rows }
  }

  #nameFolder(relative: string, body: string, patterns: readonly string[]): string {
    const declare = (text: (name: string) => string): string => {
      const name = this.#data.makeName(relative === '/' ? 'Root' : nameOf(relative), 'Folder')
      this.#lines.push(text(name))
      return name
    }
    const type = [body, ...patterns].join(' & ')
    return patterns.length > 0
      ? remembered(this.#alike, type, () => declare((name) => `type ${name} = ${type}`))
      : declare((name) => `interface ${name} ${body}`)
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
