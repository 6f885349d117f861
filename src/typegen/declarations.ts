import { existsSync } from 'node:fs'
import path from 'node:path'
import type { LoadedConfig } from '../config/loadConfig.js'
import { specifierFrom } from '../config/specifierFrom.js'
import { selectChildren, selectContext } from '../selectors/select.js'
import type { Collection, FileNode } from '../selectors/types.js'
import { glob } from '../store/glob.js'
import { hasIndexedData } from '../lazy/partial.js'
import { nameOf } from '../store/paths.js'
import { toMatcher } from '../store/pattern.js'
import { collectionsOf } from '../store/shape.js'
import type { State } from '../store/state.js'
import { inferType, literal, type Inferred } from './inferType.js'
import { nameMaker } from './names.js'

/** In `src` if the project has one, as many a `tsconfig.json` includes nothing else. */
export const defaultTypesFile = (project: string): string =>
  path.join(existsSync(path.join(project, 'src')) ? 'src' : '', 'contexter-env.d.ts')

/** A union of more would slow the compiler down, and tell nothing. */
const MOST_SHAPES = 200

const inferred = new WeakMap<object, Inferred>()

/** Unchanged data keeps its identity, so after an edit only one file is looked at again. */
function typeOfData(data: unknown): Inferred {
  if (typeof data !== 'object' || data === null) return inferType(data === undefined ? [] : [data])
  if (!inferred.has(data)) inferred.set(data, inferType([data]))
  return inferred.get(data)!
}

/** Takes a schema's output type from the config. Where the compiler cannot see that, the values' type stands in. */
function schemaTypes(configFile: string, out: string): string {
  const from = specifierFrom(path.dirname(out), configFile).replace(/\.([cm]?)ts$/, '.$1js')
  return `// @ts-ignore: a JavaScript config has types only with allowJs
import type config from ${literal(from)}
type FromSchema<Glob extends string, Values> = [unknown] extends [typeof config]
  ? Values
  : typeof config extends { schemas: { [Key in Glob]: { '~standard': { types?: { output: infer Output } | undefined } } } }
    ? Output
    : Values`
}

/** The text of a declaration file, to be saved as `out`, that registers every path with its type. */
export function declarations(state: State, config: LoadedConfig, out: string): string {
  const { lazy, strictTypes } = config.site
  const makeName = nameMaker()
  const aliases = new Map<string, { name: string; text: string }>()
  const filetypes = new Map<string, Set<string>>()
  /** In a list or a branch of a lazy store, a file may still lack its data. */
  const listed = (type: string, files: readonly FileNode[]): string =>
    lazy && !files.every(hasIndexedData) ? `${type} | undefined` : type
  const nodes: string[] = []
  const folders: string[] = []
  const schemas = Object.keys((config.file && config.options.schemas) ?? {}).map(
    (key) => [key, toMatcher(key, glob)] as const,
  )
  const schemaOf = (file: FileNode): string | undefined =>
    schemas.find(([, matches]) => matches(file.path.relative))?.[0]

  function dataType(type: Inferred, schema: string | undefined, owner: string): string {
    for (const [mark, { text, key }] of type.aliases)
      if (!aliases.has(mark)) aliases.set(mark, { name: makeName(`${owner} ${key}`, 'Data'), text })
    return schema === undefined ? type.text : `FromSchema<${literal(schema)}, ${type.text}>`
  }

  function folderType(relative: string): string {
    const fields = selectChildren(state, relative).map((child) => {
      const key = `  readonly ${literal(child.path.base)}`
      if (child.kind !== 'file') return `${key}: ${folderType(child.path.relative)}`
      const data = dataType(typeOfData(child.data), schemaOf(child), child.path.name)
      nodes.push(`  ${literal(child.path.relative)}: FileNode<${data}>`)
      filetypes.set(child.type, (filetypes.get(child.type) ?? new Set<string>()).add(listed(data, [child])))
      return `${key}: FileNode<${listed(data, [child])}>`
    })
    const name = makeName(relative === '/' ? 'Root' : nameOf(relative), 'Folder')
    folders.push([`interface ${name} {`, ...fields, '}'].join('\n'))
    nodes.push(`  ${literal(relative)}: ${name}`)
    return name
  }

  const dir = folderType('/')
  const collections = Object.entries<Collection>(selectContext(state).collections ?? {}).map(
    ([name, files]) => {
      const pattern = [config.options, config.derived]
        .flatMap(collectionsOf)
        .find(([one]) => one === name)?.[1].pattern
      const declared = schemas.find(([key]) => key === pattern)?.[0]
      if (files.length === 0 && declared) return `  ${literal(name)}: FromSchema<${literal(declared)}, any>`
      const types = [...new Set(files.map(schemaOf))].map((schema) =>
        dataType(
          inferType(files.filter((file) => schemaOf(file) === schema).map((file) => file.data)),
          schema,
          name,
        ),
      )
      return `  ${literal(name)}: ${listed(types.join(' | ') || 'any', files)}`
    },
  )

  const byType = [...filetypes].map(
    ([type, all]) => `  ${literal(type)}: ${all.size > MOST_SHAPES ? 'any' : [...all].join(' | ')}`,
  )
  const strict = strictTypes ? ['interface Filetypes {', ...byType, '}'] : []
  return `// Written by contexter-store. Do not edit.
/* eslint-disable */
/// <reference types="contexter-store/client" />
import type { FileNode } from 'contexter-store'
${schemas.length > 0 ? schemaTypes(config.file!, out) : ''}

declare module 'contexter-store' {
  interface Register {
    dir: ${dir}
    nodes: Nodes
    collections: Members${strictTypes ? '\n    filetypes: Filetypes\n    strict: true' : ''}
  }
}

${['interface Nodes {', ...nodes, '}', 'interface Members {', ...collections, '}', ...strict, ...folders].join('\n')}
${[...aliases.values()].map(({ name, text }) => `interface ${name} ${text}`).join('\n')}
`.replace(/\0\w+\0/g, (mark) => aliases.get(mark)!.name)
}
