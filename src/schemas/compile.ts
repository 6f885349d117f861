import { dereference, encodePointer, validate, type Schema } from '@cfworker/json-schema'
import { quietly } from '../util/eventually.js'
import { encodePath } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { copy, dictionary, isContainer, isPlain, toError } from '../util/values.js'
import { toIssues, type Issue } from './issues.js'
import { draftOf, mistakeIn, relaxPatterns, subschemasOf } from './keywords.js'
import { isMetaSchema, isUrl, schemaPathOf, type SchemaSource } from './paths.js'

export interface CompiledSchema {
  check(data: unknown): Issue[]
  /** The schema, with the files that it refers to inside it, under `$defs`. */
  bundled(): unknown
}

/** A fault in a schema, at these keys of this file. An inline schema has the path `/`. */
export class SchemaFault extends Error {
  constructor(
    readonly path: string,
    readonly keys: readonly string[],
    message: string,
  ) {
    super(message)
  }
}

/** Gives a file's data, or rejects. */
type ReadSchema = (path: string) => Promise<unknown>

interface Document {
  readonly path: string
  readonly schema: Schema | boolean
  readonly uri: string
}

const MOST_ISSUES = 500

/** The files of one schema, joined by their `$ref`s. */
class Documents {
  readonly lookup = dictionary<Schema | boolean>()
  readonly byPath = new Map<string, Document>()

  constructor(private read: ReadSchema) {}

  add(path: string, written: unknown): Document {
    if (!isPlain(written) && typeof written !== 'boolean')
      throw new SchemaFault(path, [], 'it must be an object')
    // The library adds fields of its own.
    const schema = copy(written) as Schema | boolean
    for (const [one, keys] of subschemasOf(schema)) {
      relaxPatterns(one)
      const [keyword, cause] = mistakeIn(one) ?? []
      if (keyword) throw new SchemaFault(path, [...keys, keyword], `${[...keys, keyword].join('.')} ${cause}`)
    }
    const url = new URL(`file://${encodePath(path)}`)
    try {
      dereference(schema, this.lookup, url)
    } catch (thrown) {
      throw new SchemaFault(path, [], toError(thrown).message.replace(/\.$/, ''))
    }
    const document = { path, schema, uri: (schema as Schema).__absolute_uri__ ?? url.href }
    this.byPath.set(path, document)
    return document
  }

  /** Reads each file that a `$ref` names. Its path starts at the schema's own file, whatever `$id` says. */
  async followReferences(): Promise<void> {
    const unresolved: [Schema, SchemaFault][] = []
    for (const { path, schema } of this.byPath.values()) {
      for (const [one, keys] of subschemasOf(schema) as Iterable<[Schema, string[]]>) {
        const { $ref, __absolute_ref__: uri } = one
        if (uri && this.lookup[uri] === one)
          throw new SchemaFault(path, [...keys, '$ref'], `the $ref "${$ref}" leads to itself`)
        if (!$ref || !uri || uri in this.lookup) continue
        const fault = (cause: string): SchemaFault =>
          new SchemaFault(path, [...keys, '$ref'], `the $ref "${$ref}" ${cause}`)
        const [file = ''] = $ref.split('#')
        if (isMetaSchema(file)) this.lookup[uri] = true
        else if (isUrl(file))
          unresolved.push([one, fault('is a URL, which is never fetched. Save it in the folder')])
        else {
          const target = file && schemaPathOf((await quietly(() => decodeURIComponent(file))) ?? file, path)
          const document = target && (this.byPath.get(target) ?? this.add(target, await this.read(target)))
          const found = document && this.lookup[document.uri + new URL(uri).hash]
          if (found === undefined || found === '') throw fault('leads to nothing')
          this.lookup[uri] = found
        }
      }
    }
    // A URL may be the `$id` of one of the files.
    for (const [one, fault] of unresolved) if (!(one.__absolute_ref__! in this.lookup)) throw fault
  }

  bundle(): unknown {
    const [main, ...others] = this.byPath.values()
    if (others.length === 0) return copy(main!.schema)
    const pointers = new Map<unknown, string>()
    const note = (value: unknown, pointer: string): void => {
      if (!isContainer(value)) return
      pointers.set(value, pointer)
      for (const [key, item] of Object.entries(value)) note(item, `${pointer}/${encodePointer(key)}`)
    }
    const nameOf = ({ path }: Document): string => path.slice(1).replaceAll('/', ':')
    note(main!.schema, '#')
    for (const other of others) note(other.schema, `#/$defs/${encodePointer(nameOf(other))}`)
    const rewrite = (value: Untyped): Untyped => {
      if (!isPlain(value)) return Array.isArray(value) ? value.map(rewrite) : value
      const result = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, rewrite(item)]))
      if (value.__absolute_ref__) result.$ref = pointers.get(this.lookup[value.__absolute_ref__ as string])
      if (value.__absolute_uri__ && value !== main!.schema)
        for (const key of ['$id', 'id', '$schema']) if (typeof result[key] === 'string') delete result[key]
      return result
    }
    const root = rewrite(main!.schema)
    return {
      ...root,
      $defs: {
        ...root.$defs,
        ...Object.fromEntries(others.map((other) => [nameOf(other), rewrite(other.schema)])),
      },
    }
  }
}

/** In a file, a date is text and nothing is undefined. A hook may have changed that. */
const isJson = (value: unknown): boolean =>
  isContainer(value)
    ? Object.values(value).every(isJson)
    : value === null || /string|number|boolean/.test(typeof value)

/** Compiles an inline schema, or the one at a path from the root. */
export async function compileSchema(source: SchemaSource, read: ReadSchema): Promise<CompiledSchema> {
  const documents = new Documents(read)
  const { schema } =
    typeof source === 'string' ? documents.add(source, await read(source)) : documents.add('/', source)
  await documents.followReferences()
  const draft = draftOf(schema)
  return {
    check(data) {
      const { errors } = validate(
        isJson(data) ? data : JSON.parse(JSON.stringify(data ?? null)),
        schema,
        draft,
        documents.lookup,
        false,
      )
      // A file may name its schema, whether or not that allows other keys.
      const issues = errors.length > 0 ? toIssues(errors.slice(0, MOST_ISSUES)) : []
      return issues.filter(({ path, message }) => path.join() !== '$schema' || message === 'Required')
    },
    bundled: () => documents.bundle(),
  }
}
