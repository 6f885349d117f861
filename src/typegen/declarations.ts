import { existsSync } from 'node:fs'
import path from 'node:path'
import type { LoadedConfig } from '../config/loadConfig.js'
import { isFile, selectChildren, selectContext } from '../selectors/select.js'
import type { Collection, FileNode } from '../selectors/types.js'
import { glob } from '../store/glob.js'
import { toMatcher } from '../store/pattern.js'
import type { State } from '../store/state.js'
import { inferType, literal, type Inferred } from './inferType.js'

/** In `src` if the project has one, as many a `tsconfig.json` includes nothing else. */
export const defaultTypesFile = (project: string): string =>
  path.join(existsSync(path.join(project, 'src')) ? 'src' : '', 'contexter-env.d.ts')

const inferred = new WeakMap<object, Inferred>()

/** Unchanged data keeps its identity, so after an edit only one file is looked at again. */
function typeOfData(data: unknown): Inferred {
  if (typeof data !== 'object' || data === null) return inferType(data === undefined ? [] : [data])
  if (!inferred.has(data)) inferred.set(data, inferType([data]))
  return inferred.get(data)!
}

/** Takes a schema's output type from the config. Where the compiler cannot see that, the values' type stands in. */
function schemaTypes(configFile: string, out: string): string {
  const from = path
    .relative(path.dirname(out), configFile)
    .split(path.sep)
    .join('/')
    .replace(/\.([cm]?)ts$/, '.$1js')
  return `// @ts-ignore: a JavaScript config has types only with allowJs
import type config from ${literal(from.startsWith('../') || path.isAbsolute(from) ? from : `./${from}`)}
type FromSchema<Glob extends string, Values> = [unknown] extends [typeof config]
  ? Values
  : typeof config extends { schemas: { [Key in Glob]: { '~standard': { types?: { output: infer Output } | undefined } } } }
    ? Output
    : Values`
}

/** The text of a declaration file, to be saved as `out`, that registers every path with its type. */
export function declarations(state: State, config: LoadedConfig, out: string): string {
  const aliases = new Map<string, string>()
  const nodes: string[] = []
  const folders: string[] = []
  const schemas = Object.keys((config.file && config.options.schemas) ?? {}).map(
    (key) => [key, toMatcher(key, glob)] as const,
  )
  const schemaOf = (file: FileNode): string | undefined =>
    schemas.find(([, matches]) => matches(file.path.relative))?.[0]

  function dataType(type: Inferred, schema: string | undefined): string {
    for (const [name, text] of type.aliases) aliases.set(name, text)
    return schema === undefined ? type.text : `FromSchema<${literal(schema)}, ${type.text}>`
  }

  function folderType(relative: string): string {
    const fields = selectChildren(state, relative).map((child) => {
      const type =
        child.kind === 'file'
          ? `FileNode<${dataType(typeOfData(child.data), schemaOf(child))}>`
          : folderType(child.path.relative)
      if (isFile(child)) nodes.push(`  ${literal(child.path.relative)}: ${type}`)
      return `  readonly ${literal(child.path.base)}: ${type}`
    })
    const name = `Folder${folders.length}`
    folders.push([`interface ${name} {`, ...fields, '}'].join('\n'))
    nodes.push(`  ${literal(relative)}: ${name}`)
    return name
  }

  const dir = folderType('/')
  const collections = Object.entries<Collection>(selectContext(state).collections ?? {}).map(
    ([name, files]) => {
      const pattern =
        config.options.collections?.[name]?.pattern ?? config.derived.collections?.[name]?.pattern
      const declared = schemas.find(([key]) => key === pattern)?.[0]
      if (files.length === 0 && declared) return `  ${literal(name)}: FromSchema<${literal(declared)}, any>`
      const types = [...new Set(files.map(schemaOf))].map((schema) =>
        dataType(
          inferType(files.filter((file) => schemaOf(file) === schema).map((file) => file.data)),
          schema,
        ),
      )
      return `  ${literal(name)}: ${types.join(' | ') || 'any'}`
    },
  )

  return `// Written by contexter-store. Do not edit.
/* eslint-disable */
/// <reference types="contexter-store/client" />
import type { FileNode } from 'contexter-store'
${schemas.length > 0 ? schemaTypes(config.file!, out) : ''}

declare module 'contexter-store' {
  interface Register {
    dir: ${dir}
    nodes: Nodes
    collections: Members
  }
}

${['interface Nodes {', ...nodes, '}', 'interface Members {', ...collections, '}', ...folders].join('\n')}
${[...aliases].map(([name, text]) => `interface ${name} ${text}`).join('\n')}
`
}
