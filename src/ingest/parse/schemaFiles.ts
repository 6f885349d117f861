import { placeOfValue } from '../../formats/placeOfValue.js'
import type { Source } from '../../formats/plugin.js'
import { compileSchema, SchemaFault, type CompiledSchema } from '../../schemas/compile.js'
import type { Issue } from '../../schemas/issues.js'
import { schemaSourceOf } from '../../schemas/jsonSchema.js'
import { isMetaSchema, isUrl, schemaPathOf, type SchemaSource } from '../../schemas/paths.js'
import type { Problem } from '../../store/types.js'
import { andThen, quietly, type Eventually } from '../../util/eventually.js'
import { naturalOrder } from '../../util/naturalOrder.js'
import { describePath, isAboveRoot, parentOf, toFull } from '../../util/paths.js'
import { ReverseIndex } from '../../util/reverseIndex.js'
import { remembered, valueAt } from '../../util/values.js'
import type { Scope } from '../compare/scope.js'
import { toStamp, type Disk } from '../disk/fileSystem.js'
import { findInside } from '../disk/findInside.js'
import { DiskSource } from '../disk/source.js'
import type { Settings } from '../settings.js'
import type { Pipeline } from './pipeline.js'
import type { CheckJsonSchemas } from './schemas.js'

const MODELINE = /^[ \t]*#[ \t]*yaml-language-server[ \t]*:.*\$schema=(\S+)/m

interface Loaded {
  /** Undefined for a schema that is broken or missing. */
  result: Eventually<CompiledSchema | undefined>
  /** The files that it was made from, each with the stamp that it had. */
  readonly files: Map<string, string>
  fault?: Problem
}

interface Dependencies {
  readonly disk: Disk
  readonly scope: Scope
  readonly settings: Settings
  /** Parses and filters a file, and no more. */
  readonly parse: Pipeline
  encodingOf(relative: string): string | undefined
}

/** The JSON Schemas of one store: loads each once, and knows which files to check again when one changes. */
export class SchemaFiles {
  #loaded = new Map<SchemaSource, Loaded>()
  /** The files that each schema checks. Those that name a URL are under `URL`. */
  #users = new ReverseIndex<SchemaSource | typeof URL, string>()
  #urlWarning: Problem | undefined

  constructor(private deps: Dependencies) {}

  /** Finds the issues of a file in the store. `configured` is its validator from the option `schemas`. */
  check: CheckJsonSchemas = (source, data, configured) => {
    const sources = this.#sourcesOf(source, data, configured)
    this.#users.set(source.path.relative, sources)
    return this.#issuesOf(sources, data)
  }

  /** The same for bytes that may never be written. */
  tryOut: CheckJsonSchemas = (source, data, configured) =>
    this.#issuesOf(this.#sourcesOf(source, data, configured), data)

  /** The schema of a file, which need not exist, as one document. */
  async schemaOf(relative: string, configured: unknown): Promise<unknown> {
    const [source] = [...this.#configured(relative, configured), ...this.#users.keysOf(relative)]
    return source === undefined || source === URL
      ? undefined
      : (await this.#load(source as SchemaSource))?.bundled()
  }

  /** Forgets the schemas that have changed at or below these paths, and gives the files that they check. */
  takeOutdated(paths: ReadonlySet<string>, named: ReadonlySet<string>): string[] {
    const isHinted = (path: string): boolean => paths.has(path) || (path !== '/' && isHinted(parentOf(path)))
    return [...this.#loaded].flatMap(([source, { files }]) => {
      const hasChanged = [...files].some(
        ([path, stamp]) => named.has(path) || (isHinted(path) && stamp !== this.#stampOf(path)),
      )
      return hasChanged && this.#loaded.delete(source) ? [...this.#users.get(source)] : []
    })
  }

  forget(relative: string): void {
    this.#users.set(relative, [])
  }

  /** One for each schema that cannot be used, however many files name it. */
  get errors(): Problem[] {
    const errors = new Map<string, Problem>()
    for (const [source, { fault }] of this.#loaded) {
      const [user] = [...(fault ? this.#users.get(source) : [])].sort(naturalOrder)
      if (user && !errors.has(fault!.path))
        errors.set(fault!.path, {
          ...fault!,
          message: `${fault!.message} The files that use it, such as ${user}, are not checked.`,
        })
    }
    return [...errors.values()]
  }

  get warnings(): Problem[] {
    const message =
      'Some files name their schema by a URL, which is never fetched, so they are not checked. Save the schema in the folder, and name it by its path or in the option "schemas".'
    return this.#users.has(URL) ? [(this.#urlWarning ??= { path: '/', code: 'UNCHECKED', message })] : []
  }

  #configured(relative: string, validator: unknown): SchemaSource[] {
    const source = schemaSourceOf(validator)
    return source === undefined ? [] : [typeof source === 'string' ? schemaPathOf(source, relative) : source]
  }

  #sourcesOf({ path, text }: Source, data: unknown, configured: unknown): (SchemaSource | typeof URL)[] {
    const sources: (SchemaSource | typeof URL)[] = this.#configured(path.relative, configured)
    if (!this.deps.settings.declaredSchemas) return sources
    const declared = (/^\.ya?ml$/i.test(path.ext) && MODELINE.exec(text())?.[1]) || valueAt(data, ['$schema'])
    if (typeof declared !== 'string' || declared === '' || isMetaSchema(declared)) return sources
    if (isUrl(declared)) return configured ? sources : [URL]
    return [...new Set([...sources, schemaPathOf(declared.replace(/#$/, ''), path.relative)])]
  }

  #issuesOf([source, ...others]: readonly (SchemaSource | typeof URL)[], data: unknown): Eventually<Issue[]> {
    if (source === undefined || source === URL) return []
    return andThen(this.#load(source as SchemaSource), (schema) => {
      const issues = schema?.check(data) ?? []
      return issues.length > 0 ? issues : this.#issuesOf(others, data)
    })
  }

  #load(source: SchemaSource): Loaded['result'] {
    return remembered(this.#loaded, source, () => {
      const loaded: Loaded = { result: undefined, files: new Map() }
      loaded.result = compileSchema(source, (path) => this.#read(path, loaded)).then(
        (schema) => (loaded.result = schema),
        async (thrown: unknown) => {
          if (thrown instanceof SchemaFault) loaded.fault = await this.#toProblem(thrown)
          return (loaded.result = undefined)
        },
      )
      return loaded
    }).result
  }

  async #toProblem({ path, keys, message }: SchemaFault): Promise<Problem> {
    const source = await this.#sourceOf(path)
    const place = source && (await placeOfValue(this.deps.scope.claim(source.path)!, source, keys))
    const which = path === '/' ? 'A schema in the option "schemas"' : `The schema ${path}`
    return { path, code: 'UNCHECKED', message: `${which} cannot be used: ${message}.`, ...place }
  }

  #stampOf(relative: string): string {
    const { fs, root } = this.deps.disk
    return JSON.stringify(quietly(() => toStamp(fs.statSync(toFull(root, relative)))) ?? null)
  }

  /** Undefined for a file that the store does not have. */
  async #sourceOf(relative: string): Promise<DiskSource | undefined> {
    const { disk, scope, settings, encodingOf } = this.deps
    const path = describePath(disk.root, relative)
    const file =
      !isAboveRoot(relative) &&
      !scope.ignoresPath(relative) &&
      scope.claim(path) &&
      (await findInside(disk, relative))
    return file
      ? new DiskSource(
          disk,
          path,
          { size: file.size, mtimeMs: 0, birthtimeMs: 0 },
          settings.limits,
          encodingOf(relative),
        )
      : undefined
  }

  async #read(relative: string, { files }: Loaded): Promise<unknown> {
    files.set(relative, this.#stampOf(relative))
    const source = await this.#sourceOf(relative)
    const entry = source && (await this.deps.parse(this.deps.scope.claim(source.path)!, source, undefined))
    if (!entry)
      throw new SchemaFault(
        relative,
        [],
        'the store has no such file. It may be missing, ignored, or outside the root',
      )
    // The file's own record reports that.
    if (entry.error) throw new Error(entry.error.message)
    return entry.data
  }
}
