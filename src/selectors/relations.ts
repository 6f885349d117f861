import type { DerivedOptions, Relation, Shape } from '../store/shape.js'
import type { FileError, FileRecord, RecordChange } from '../store/types.js'
import type { Matcher } from '../util/pattern.js'
import { ReverseIndex } from '../util/reverseIndex.js'
import { extend, isContainer, isEqual, toError } from '../util/values.js'
import { withCollections } from './collections.js'
import type { IndexTable } from './indexTable.js'
import { EMPTY } from './patchSorted.js'
import { dependencyOn, RelationQueries, type Dependency } from './relationQuery.js'
import type { Revision } from './tree.js'
import type { FileNode } from './types.js'

/** One relation's result for one file. */
interface Result {
  readonly path: string
  readonly value: unknown
  readonly errors: readonly FileError[]
  readonly dependencies: readonly Dependency[]
}

const resultsOf = new WeakMap<FileRecord, ReadonlyMap<string, Result>>()

export function relationErrors(node: FileRecord): readonly FileError[] {
  const results = resultsOf.get(node)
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

/** Turns changes of records into changes of their nodes: the records with their relations. */
export class Relations {
  /** Which relation read what, in the newest state. */
  #readers = new ReverseIndex<Dependency, Result>()
  /** The patterns and indexes among that, against which each change is tested. */
  #lookups = new Set<Matcher | IndexTable>()

  constructor(private shape: Shape) {}

  /** `records` are the plain ones after the changes, and `nodes` the newest ones before them. */
  relate(changes: readonly RecordChange[], records: Revision, nodes: Revision): RecordChange[] {
    const isNewest = records.order > 0
    const stale = this.#staleResults(changes)
    const changed = new Set(changes.map(({ path }) => path))
    const paths = new Set([...changed, ...[...stale].map((result) => result.path)])
    const queries = new RelationQueries(this.shape, records)
    const related: RecordChange[] = []

    for (const path of paths) {
      const record = records.get(path)
      const before = nodes.get(path)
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
      const after = same ? before : toNode(record, results)
      if (isNewest) this.#index(old?.values() ?? [], results.values())
      if (after && results.size > 0 && (isNewest || !same)) resultsOf.set(after, results)
      if (!same) related.push({ path, before, after })
    }
    return related
  }

  #staleResults(changes: readonly RecordChange[]): Set<Result> {
    const touched = new Set<Dependency>()
    for (const change of changes) {
      const { before, after } = change
      if (before?.kind === 'directory' && after?.kind === 'directory' && before.path === after.path) continue
      const { relative, dir } = (after ?? before)!.path
      touched.add(dependencyOn('record', relative))
      if (before?.kind === 'directory' || after?.kind === 'directory')
        touched.add(dependencyOn('folders', dir))
      if (before?.kind !== 'file' && after?.kind !== 'file') continue
      touched.add(dependencyOn('files', dir))
      for (const lookup of this.#lookups) {
        if (!this.#readers.has(lookup)) this.#lookups.delete(lookup)
        else if (typeof lookup === 'function') {
          if (!touched.has(lookup) && matches(lookup, relative)) touched.add(lookup)
        } else for (const key of lookup.touchedBy(change)) touched.add(key)
      }
    }
    return new Set([...touched].flatMap((dependency) => [...this.#readers.get(dependency)]))
  }

  #index(removed: Iterable<Result>, added: Iterable<Result>): void {
    for (const result of removed) this.#readers.set(result, EMPTY)
    for (const result of added) {
      this.#readers.set(result, result.dependencies)
      for (const dependency of result.dependencies)
        if (typeof dependency !== 'string') this.#lookups.add(dependency)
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
  return { path: file.path.relative, value, errors, dependencies: [...dependencies] }
}

/** Stops at the records in a value, which are frozen already and may be large. */
function freezeNew(value: unknown): void {
  if (Object.isFrozen(value) || !isContainer(value)) return
  Object.values(Object.freeze(value)).forEach(freezeNew)
}

function toNode(record: FileRecord | undefined, results: ReadonlyMap<string, Result>): FileNode | undefined {
  if (!record || results.size === 0) return record
  return extend(record, Object.fromEntries([...results].map(([name, { value }]) => [name, value])))
}

/** A store's relations and collections, and the code that runs both. */
export const withRelations = ({ relations, collections }: DerivedOptions): Partial<Shape> => ({
  ...withCollections({ relations, collections }),
  Relations,
})
