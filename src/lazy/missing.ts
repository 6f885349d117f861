import { namesIn } from '../selectors/collection.js'
import { selectDerived } from '../selectors/derive.js'
import type { IndexTable, Tabled } from '../selectors/indexTable.js'
import { RelationQueries } from '../selectors/relationQuery.js'
import { relationsOf } from '../selectors/relations.js'
import { pathInTree, recordAt, type Folder, type Revision } from '../selectors/tree.js'
import { UNLISTED_FIELDS } from '../store/fields.js'
import { collectionsOf, type DerivedOptions, type Query, type Shape } from '../store/shape.js'
import type { State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { quietly } from '../util/eventually.js'
import { toMatcher, type Pattern } from '../util/pattern.js'

type Note = (file: FileRecord) => void

/** A stand-in for a record, which notes it when a field is read that only the loaded record has. */
function watcherFor(
  { relations = {} }: DerivedOptions,
  note: Note,
  incomplete?: string,
): (file: FileRecord) => FileRecord {
  const omitted = ['data', ...UNLISTED_FIELDS, ...Object.values(relations).flatMap(Object.keys)]
  return (file) =>
    new Proxy(file, {
      get: (_file, key: keyof FileRecord) => (
        (key in file && key !== incomplete) || !omitted.includes(key) || note(file),
        file[key]
      ),
      ownKeys: () => (note(file), Reflect.ownKeys(file)),
    })
}

/** The partial records that the relations of loaded files read, or whose keys in an index are not known yet. */
function readByRelations(
  { shape, about }: State,
  options: DerivedOptions,
  records: Revision,
  files: readonly FileRecord[],
  note: Note,
): void {
  const query = new RelationQueries(shape, records).open(new Set(), () => {})
  const tables = new Set<IndexTable>()
  const spy: Record<string, unknown> = { ...query }
  for (const name of ['get', 'siblings', 'children', 'match', 'lookup'] as const) {
    spy[name] = (argument: never, key: never) => {
      const result = query[name](argument, key)
      const { table } = argument as Partial<Tabled>
      // An index of our own that names its fields needs no others.
      if (table?.fields) return result
      if (table) tables.add(table)
      for (const record of [result ?? []].flat()) note(record)
      return result
    }
  }
  for (const file of files)
    for (const [, relation] of relationsOf(options, file))
      quietly(() => relation(file, spy as unknown as Query))
  // An index may have only some fields of a page's `data`.
  const watched = watcherFor({}, note, about?.indexedFields && 'data')
  for (const { keysIn } of tables)
    for (const file of files) if (file.partial) quietly(() => keysIn(watched(file)))
}

/** The partial records whose omitted fields a collection reads. */
function readByCollections(shape: Shape, tree: Folder, files: readonly FileRecord[], note: Note): void {
  const watched = watcherFor(shape, note)
  for (const [name, { pattern, sortBy, filterBy, metadata }] of collectionsOf(shape)) {
    const source = typeof metadata === 'string' && recordAt(tree, pathInTree(tree, metadata))
    if (source) void watched(source).data
    const matches = pattern && toMatcher(pattern, shape.glob!)
    const members = files
      .filter(
        (file) =>
          file.type !== 'unknown' &&
          (namesIn(file).includes(name) || (matches && quietly(() => matches(file.path.relative)))),
      )
      .map(watched)
    for (const file of members) {
      quietly(() => filterBy?.(file))
      // Comparing a file with itself runs every tie-break, and so reads every sort key.
      quietly(() =>
        typeof sortBy === 'string'
          ? (sortBy.startsWith('git.') && file.git) || file.data
          : sortBy?.(file, file),
      )
    }
    if (typeof sortBy === 'function') quietly(() => members.sort(sortBy))
  }
}

/** What decides which records a lazy store must have loaded. */
export interface LazyRules extends DerivedOptions {
  readonly keep?: Pattern | undefined
  readonly indexedFields?: readonly string[] | undefined
}

/** Lists the partial records that must be loaded for a state to give the same results as without `lazy`. */
export type FindMissing = (state: State) => string[]

/** The only place that decides what must be loaded with what. It takes a state of records without relations. */
export const missingRecords =
  ({ keep, ...options }: LazyRules): FindMissing =>
  (state) => {
    const shape = { ...state.shape, relations: options.relations, collections: options.collections }
    const { records } = selectDerived(state)
    const files = [...state.files.values()].filter(({ kind }) => kind === 'file')
    const missing = new Set<string>()
    const note = ({ partial, path }: FileRecord): void => void (partial && missing.add(path.relative))
    const isKept = keep && toMatcher(keep, shape.glob!)
    if (isKept) files.filter(({ path }) => isKept(path.relative)).forEach(note)
    if (shape.relations) readByRelations(state, options, records, files, note)
    readByCollections(shape, records.root, files, note)
    return [...missing]
  }
