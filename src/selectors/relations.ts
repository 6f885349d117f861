import type { RecordChange } from '../store/batch.js'
import { childOf } from '../util/paths.js'
import type { DerivedOptions, Relation, Shape } from '../store/shape.js'
import type { FileError, FileRecord } from '../store/types.js'
import { extend, isEqual, isPlain, toError } from '../util/values.js'
import { withCollections } from './collections.js'
import { EMPTY } from './patchSorted.js'
import { dependencyOn, linkTargets, RelationQueries, type Dependency } from './relationQuery.js'
import { recordAt, type Folder } from './tree.js'
import type { FileNode } from './types.js'

/** One relation's result for one file. */
interface Result {
  readonly path: string
  readonly value: unknown
  readonly errors: readonly FileError[]
  readonly dependencies: ReadonlySet<Dependency>
}

const SEEN_BY_BACKLINKS = ['links', 'targets', 'url', 'title', 'data'] as const

const resultsOf = new WeakMap<FileRecord, ReadonlyMap<string, Result>>()

export function relationErrors(view: FileRecord): readonly FileError[] {
  const results = resultsOf.get(view)
  return results ? [...results.values()].flatMap((result) => result.errors) : EMPTY
}

export function relationsOf(
  { relations = {} }: DerivedOptions,
  record: FileRecord | undefined,
): [string, Relation][] {
  if (record?.kind !== 'file' || record.partial) return []
  return Object.entries({
    ...relations['*'],
    ...(Object.hasOwn(relations, record.type) && relations[record.type]),
  })
}

/** Turns changes of records into changes of their views: the records with their relations. */
export class Relations {
  /** Which relation read what, in the newest state. */
  #readers = new Map<Dependency, Set<Result>>()
  #matchers = new Set<(relative: string) => boolean>()

  constructor(private shape: Shape) {}

  /** `records` is the plain tree after the changes, `views` the newest tree of views before them. */
  relate(
    changes: readonly RecordChange[],
    records: Folder,
    views: Folder,
    isNewest: boolean,
  ): RecordChange[] {
    const stale = this.#staleResults(changes)
    const changed = new Set(changes.map(({ before, after }) => (after ?? before)!.path.relative))
    const paths = new Set([...changed, ...[...stale].map((result) => result.path)])
    const queries = new RelationQueries(records, this.shape.glob!)
    const related: RecordChange[] = []

    for (const path of paths) {
      const record = recordAt(records, path)
      const before = recordAt(views, path)
      const old = before && resultsOf.get(before)
      const results = new Map<string, Result>()
      let same = !changed.has(path)
      for (const [name, relation] of relationsOf(this.shape, record)) {
        const last = old?.get(name)
        const result =
          last && !changed.has(path) && !stale.has(last) ? last : run(name, relation, record!, queries, last)
        results.set(name, result)
        same &&= result.value === last?.value && isEqual(result.errors, last?.errors)
      }
      const after = same ? before : toView(record, results)
      if (isNewest) this.#index(old?.values() ?? [], results.values())
      if (after && results.size > 0 && (isNewest || !same)) resultsOf.set(after, results)
      if (!same) related.push({ before, after })
    }
    return related
  }

  #staleResults(changes: readonly RecordChange[]): Set<Result> {
    const touched = new Set<Dependency>()
    for (const { before, after } of changes) {
      if (before?.kind === 'directory' && after?.kind === 'directory' && before.path === after.path) continue
      const { relative, dir, name } = (after ?? before)!.path
      touched.add(dependencyOn('record', relative))
      if (before?.kind === 'directory' || after?.kind === 'directory')
        touched.add(dependencyOn('folders', dir))
      if (before?.kind !== 'file' && after?.kind !== 'file') continue
      touched.add(dependencyOn('files', dir)).add(dependencyOn('named', childOf(dir, name)))
      if (SEEN_BY_BACKLINKS.some((field) => before?.[field] !== after?.[field]))
        for (const target of [...linkTargets(before), ...linkTargets(after)])
          touched.add(dependencyOn('links', target))
      for (const matcher of this.#matchers)
        if (!touched.has(matcher) && matches(matcher, relative)) touched.add(matcher)
    }
    return new Set([...touched].flatMap((dependency) => [...(this.#readers.get(dependency) ?? [])]))
  }

  #index(removed: Iterable<Result>, added: Iterable<Result>): void {
    for (const result of removed) {
      for (const dependency of result.dependencies) {
        const readers = this.#readers.get(dependency)
        readers?.delete(result)
        if (readers?.size) continue
        this.#readers.delete(dependency)
        if (typeof dependency === 'function') this.#matchers.delete(dependency)
      }
    }
    for (const result of added) {
      for (const dependency of result.dependencies) {
        this.#readers.set(dependency, (this.#readers.get(dependency) ?? new Set<Result>()).add(result))
        if (typeof dependency === 'function') this.#matchers.add(dependency)
      }
    }
  }
}

/** A pattern that throws counts as a match: the relation then runs again, and reports it. */
function matches(matcher: (relative: string) => boolean, relative: string): boolean {
  try {
    return matcher(relative)
  } catch {
    return true
  }
}

function run(
  name: string,
  relation: Relation,
  file: FileRecord,
  queries: RelationQueries,
  last: Result | undefined,
): Result {
  const dependencies = new Set<Dependency>()
  const errors: FileError[] = []
  const report = (message: string, code = 'RELATION'): void => void errors.push({ code, message })
  let value: unknown
  try {
    value = relation(file, queries.open(dependencies, report))
    if (value instanceof Promise) {
      value.catch(() => {})
      throw new Error('it returned a promise, and relations are synchronous')
    }
    if (last && isEqual(value, last.value)) value = last.value
    else freezeNew(value)
  } catch (thrown) {
    value = undefined
    report(`The relation "${name}" failed: ${toError(thrown).message}`)
  }
  return { path: file.path.relative, value, errors, dependencies }
}

/** Stops at the records in a value, which are frozen already and may be large. */
function freezeNew(value: unknown): void {
  if (Object.isFrozen(value) || !(Array.isArray(value) || isPlain(value))) return
  Object.values(Object.freeze(value)).forEach(freezeNew)
}

function toView(record: FileRecord | undefined, results: ReadonlyMap<string, Result>): FileNode | undefined {
  if (!record || results.size === 0) return record
  return extend(record, Object.fromEntries([...results].map(([name, { value }]) => [name, value])))
}

/** A store's relations and collections, and the code that runs both. */
export const withRelations = ({ relations, collections }: DerivedOptions): Partial<Shape> => ({
  ...withCollections({ relations, collections }),
  Relations,
})
