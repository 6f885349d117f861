// With `strictTypes: 'exact'`: the fields that the files of one filetype have besides `data`.

import type { LoadedConfig } from '../config/loadConfig.js'
import type { FileNode } from '../selectors/types.js'
import { UNLISTED_FIELDS } from '../store/fields.js'
import type { Relation } from '../store/shape.js'
import type { DataTypes } from './dataTypes.js'
import { literal } from './inferType.js'

const FIELD_TYPES = {
  content: 'string',
  toc: 'readonly lib.Heading[]',
  slots: 'Readonly<Record<string, lib.Slot>>',
  summary: 'lib.Summary',
  links: 'readonly lib.PageLink[]',
  anchors: 'readonly string[]',
  url: 'string',
  title: 'string',
}

/** A JavaScript module, or a relation that is typed as `Relation`, tells nothing of its result. */
export const RESULT_OF = `type ResultOf<Module, Type extends string, Name extends string> = [unknown] extends [Module]
  ? any
  : Module extends { relations: Record<Type, Record<Name, (...args: never[]) => infer Result>> }
    ? Result
    : unknown
type Backlink<Page> = Pick<Page, ('kind' | 'path' | 'type' | 'data' | 'url' | 'title') & keyof Page>`

interface Field {
  readonly type: string
  readonly isOptional: boolean
  /** Whether a partial record may lack it. */
  readonly isLazy?: boolean
}

export class RecordTypes {
  #byData: Map<unknown, FileNode>

  constructor(
    private config: LoadedConfig,
    private data: DataTypes,
    all: readonly FileNode[],
  ) {
    this.#byData = new Map(all.map((file) => [file.data, file]))
  }

  /** The bodies of two interfaces: for a loaded file, and for one in a list. */
  bodiesOf(filetype: string, files: readonly FileNode[]): [loaded: string, listed: string] {
    const { options, site } = this.config
    const hasSummary = typeof site.lazy !== 'object' || (site.lazy.fields?.includes('summary') ?? true)
    const fields = new Map<string, Field>([
      ['type', { type: literal(filetype), isOptional: false }],
      ['warnings', { type: 'readonly lib.FileError[]', isOptional: true }],
      ['partial', { type: 'true', isOptional: true }],
    ])
    // Another checkout may have no repository.
    if (options.git) fields.set('git', { type: 'lib.GitInfo', isOptional: true })
    for (const [name, type] of Object.entries(FIELD_TYPES)) {
      const count = files.filter((file) => file[name] !== undefined).length
      const isLazy = UNLISTED_FIELDS.includes(name) || (name === 'summary' && !hasSummary)
      if (count > 0) fields.set(name, { type, isOptional: count < files.length, isLazy })
    }
    for (const [name, type] of this.#relationsOf(filetype, files))
      fields.set(name, { type, isOptional: false, isLazy: true })

    const print = (isListed: boolean): string =>
      Array.from(fields, ([name, { type, isOptional, isLazy }]) => {
        const mark = isOptional || (isListed && isLazy && site.lazy) ? '?' : ''
        return `  readonly ${literal(name)}${mark}: ${type}\n`
      }).join('')
    return [print(false), print(true)]
  }

  *#relationsOf(filetype: string, files: readonly FileNode[]): Generator<[name: string, type: string]> {
    const { options, derived, file: configFile } = this.config
    const sources = [
      [configFile ? 'typeof config' : 'any', options.relations],
      ['typeof derived', derived.relations],
    ] as const
    for (const key of ['*', filetype])
      for (const [module, relations = {}] of sources)
        for (const [name, relation] of Object.entries<Relation>(
          Object.hasOwn(relations, key) ? relations[key]! : {},
        )) {
          if ('readsLinks' in relation) yield [name, 'readonly Backlink<lib.ListedPage>[]']
          else if ('referrers' in relation) {
            const referrers = new Set(
              files.flatMap((file) => file[name] ?? []).map(({ data }) => this.#byData.get(data)!),
            )
            yield [name, `readonly Backlink<lib.FileNode<${this.data.ofFiles([...referrers], name)}>>[]`]
          } else if ('reference' in relation)
            yield [
              name,
              this.#targetsOf(
                files.map((file) => file[name]),
                name,
              ),
            ]
          else yield [name, `ResultOf<${module}, ${literal(key)}, ${literal(name)}>`]
        }
  }

  /** A reference gives the data of other files, which may have schemas. */
  #targetsOf(values: readonly unknown[], name: string): string {
    const isTarget = (value: unknown): boolean => value !== undefined && this.#byData.has(value)
    const isList = (value: unknown): value is unknown[] => Array.isArray(value) && !isTarget(value)
    const [targets, lists] = [values.filter(isTarget), values.filter(isList)]
    const others = values.filter((value) => !isTarget(value) && !isList(value))
    const types = [
      targets.length > 0 &&
        this.data.ofFiles(
          [...new Set(targets)].map((one) => this.#byData.get(one)!),
          name,
        ),
      lists.length > 0 && `ReadonlyArray<${this.#targetsOf(lists.flat(), name)}>`,
      others.length > 0 && this.data.ofValues(others, name),
    ]
    return types.filter(Boolean).join(' | ') || 'never'
  }
}
