import { quietly } from '../util/eventually.js'
import { OMITTED } from './partial.js'
import { toMatcher, type Pattern } from '../util/pattern.js'
import { collectionsOf, type DerivedOptions, type Query, type Shape } from '../store/shape.js'
import type { State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { namesIn } from '../selectors/collection.js'
import { selectDerived } from '../selectors/derive.js'
import { RelationQueries } from '../selectors/relationQuery.js'
import { relationsOf } from '../selectors/relations.js'
import { pathInTree, recordAt, type Folder } from '../selectors/tree.js'

/** The partial records that the relations of loaded files read. */
function readByRelations(
  shape: Shape,
  tree: Folder,
  files: readonly FileRecord[],
  note: (file: FileRecord) => void,
): void {
  const query = new RelationQueries(tree, shape.glob!).open(new Set(), () => {})
  const spy: Record<string, unknown> = { ...query }
  for (const name of ['get', 'siblings', 'children', 'match'] as const) {
    spy[name] = (argument: never) => {
      const result = query[name](argument)
      for (const record of [result ?? []].flat()) note(record)
      return result
    }
  }
  for (const file of files)
    for (const [, relation] of relationsOf(shape, file))
      quietly(() => relation(file, spy as unknown as Query))
}

/**
 * The partial records whose omitted fields a collection reads. Its callbacks are run on proxies that record each
 * read.
 */
function readByCollections(
  shape: Shape,
  tree: Folder,
  files: readonly FileRecord[],
  note: (file: FileRecord) => void,
): void {
  const omitted = ['data', ...OMITTED, ...Object.values(shape.relations ?? {}).flatMap(Object.keys)]
  const watched = (file: FileRecord): FileRecord =>
    new Proxy(file, {
      get: (_file, key: keyof FileRecord) => (key in file || !omitted.includes(key) || note(file), file[key]),
      ownKeys: () => (note(file), Reflect.ownKeys(file)),
    })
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
    if (shape.relations) readByRelations(shape, records, files, note)
    readByCollections(shape, records, files, note)
    return [...missing]
  }
