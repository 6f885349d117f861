import path from 'node:path'
import type { LoadedConfig } from '../config/loadConfig.js'
import { specifierFrom } from '../config/specifierFrom.js'
import { hasIndexedData } from '../lazy/partial.js'
import type { FileNode } from '../selectors/types.js'
import { glob } from '../util/glob.js'
import { toMatcher, type Matcher } from '../util/pattern.js'
import { groupBy } from '../util/values.js'
import { inferType, literal, template, type Inferred } from './inferType.js'
import { nameMaker } from './names.js'

const inferred = new WeakMap<object, Inferred>()

/** Unchanged data keeps its identity, so after an edit only one file is looked at again. */
function typeOfData(data: unknown): Inferred {
  if (typeof data !== 'object' || data === null) return inferType(data === undefined ? [] : [data])
  if (!inferred.has(data)) inferred.set(data, inferType([data]))
  return inferred.get(data)!
}

/** Imports a module's types into the file `out`. */
export function typeImport(clause: string, file: string, out: string): string {
  const from = specifierFrom(path.dirname(out), file).replace(/\.([cm]?)ts$/, '.$1js')
  return `// @ts-ignore: a JavaScript module has types only with allowJs\nimport type ${clause} from ${literal(from)}`
}

/** Takes a schema's output type from the config. Where the compiler cannot see that, the type of the values is used. */
const FROM_SCHEMA = `type FromSchema<Glob extends string, Values> = [unknown] extends [typeof config]
  ? Values
  : typeof config extends { schemas: { [Key in Glob]: { '~standard': { types?: { output: infer Output } | undefined } } } }
    ? 0 extends 1 & Output ? Output : unknown extends Output ? Values : Output
    : Values`
const SCHEMA_INPUT = `type SchemaInput<Glob extends string> = typeof config extends { schemas: { [Key in Glob]: { '~standard': { types?: { input: infer Input } | undefined } } } }
  ? unknown extends Input ? any : Input
  : any`

/** A schema with this many files stands for their paths, which are then not listed. */
const MANY_FILES = 1000
/** The values of so many files can have a huge type, as where ids are keys. */
const LONGEST_TYPE = 20_000

const INDEXED =
  'type Indexed<Data, Keys> = Data extends object ? Pick<Data, Keys & keyof Data> & Partial<Data> : Data'

/** Writes the types of files' `data`, and gathers the declarations that those need. */
export class DataTypes {
  readonly makeName = nameMaker()
  #aliases = new Map<string, { name: string; text: string }>()
  #schemas: [glob: string, Matcher][]
  #fields: readonly string[] | undefined

  /** The type of each schema that has many files. */
  #shared = new Map<string | undefined, string>()

  constructor(
    private config: LoadedConfig,
    files: readonly FileNode[],
  ) {
    const { lazy } = config.site
    this.#fields = typeof lazy === 'object' ? lazy.fields : undefined
    this.#schemas = Object.keys((config.file && config.options.schemas) ?? {}).map((key) => [
      key,
      toMatcher(key, glob),
    ])
    for (const [schema, members] of groupBy(files, this.schemaOf)) {
      if (schema === undefined || members.length < MANY_FILES) continue
      const type = inferType(members.map(({ data }) => data))
      const isHuge = [...type.aliases.values()].reduce((sum, { text }) => sum + text.length, 0) > LONGEST_TYPE
      this.#shared.set(schema, this.#withSchema(isHuge ? inferType([]) : type, schema, schema))
    }
  }

  get usesConfig(): boolean {
    return this.#schemas.length > 0
  }

  ofFile(file: FileNode): string {
    const schema = this.schemaOf(file)
    return this.#shared.get(schema) ?? this.#withSchema(typeOfData(file.data), schema, file.path.name)
  }

  /** For a file of a schema that has many: a template literal type that fits its path, and the others like it. */
  patternOf(file: FileNode): string | undefined {
    const schema = this.schemaOf(file)
    if (!this.#shared.has(schema)) return undefined
    const folder = /^(?:[^*?{([!/]+\/)*/.exec(schema!.replace(/^\.?\/+/, ''))![0]
    const end =
      schema!.endsWith(`/${file.path.base}`) && !folder.endsWith(`${file.path.dir}/`.slice(1))
        ? `/${file.path.base}`
        : file.path.ext
    return template(`/${folder}`, end)
  }

  /** One type that fits all of these files. `owner` goes into the names of its parts. */
  ofFiles(files: readonly FileNode[], owner: string): string {
    const types = [...new Set(files.map(this.schemaOf))].map((schema) => {
      const values = files.filter((file) => this.schemaOf(file) === schema).map((file) => file.data)
      return this.#shared.get(schema) ?? this.#withSchema(inferType(values), schema, owner)
    })
    return types.join(' | ') || 'any'
  }

  ofValues(values: readonly unknown[], owner: string): string {
    return this.#withSchema(inferType(values), undefined, owner)
  }

  /** The output of the schema that has exactly this glob, if there is one. */
  ofPattern(pattern: unknown): string | undefined {
    const key = this.#schemas.find(([one]) => one === pattern)?.[0]
    return key && `FromSchema<${literal(key)}, any>`
  }

  /** In a list or a branch of a lazy store, a file may still lack its data, or some of its fields. */
  listed(type: string, files: readonly FileNode[]): string {
    if (!this.config.site.lazy) return type
    const hasPages = files.some((file) => file.type === 'page')
    const indexed =
      this.#fields && hasPages
        ? `Indexed<${type}, ${this.#fields.map(literal).join(' | ') || 'never'}>`
        : type
    return files.every(hasIndexedData) ? indexed : `${indexed} | undefined`
  }

  /** Adds the declarations to a text that uses the types, and gives those their names. */
  finish(text: string): string {
    return [
      text,
      ...(this.usesConfig ? [FROM_SCHEMA] : []),
      ...(this.usesConfig && this.config.site.typedEdits ? [SCHEMA_INPUT] : []),
      ...(this.#fields ? [INDEXED] : []),
      ...Array.from(this.#aliases.values(), ({ name, text: body }) => `interface ${name} ${body}`),
      '',
    ]
      .join('\n')
      .replace(/\0\w+\0/g, (mark) => this.#aliases.get(mark)!.name)
  }

  schemaOf = (file: FileNode): string | undefined =>
    this.#schemas.find(([, matches]) => matches(file.path.relative))?.[0]

  #withSchema(type: Inferred, schema: string | undefined, owner: string): string {
    for (const [mark, { text, key }] of type.aliases)
      if (!this.#aliases.has(mark))
        this.#aliases.set(mark, { name: this.makeName(`${owner} ${key}`, 'Data'), text })
    return schema === undefined ? type.text : `FromSchema<${literal(schema)}, ${type.text}>`
  }
}
