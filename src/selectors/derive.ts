import { weakMapMemoize } from 'reselect'
import type { RecordChange } from '../store/batch.js'
import { markOf, pathsBetween, type Mark } from '../store/changes.js'
import { toFull } from '../util/paths.js'
import type { Shape } from '../store/shape.js'
import type { State } from '../store/state.js'
import type { FileRecord, Files, Problem } from '../store/types.js'
import { dictionary, isSameList } from '../util/values.js'
import { patchArrays } from './arrays.js'
import type { Collections, CollectionSet } from './collections.js'
import { EMPTY, patchSorted, type List } from './patchSorted.js'
import { isBroken, listProblems } from './problems.js'
import type { Relations } from './relations.js'
import { NO_FOLDER, patchTree, recordAt, walk, type Folder } from './tree.js'
import type { Context } from './types.js'

/** Everything that selectors give for one Map. It does not refer to that Map, or to an earlier `Derived`. */
export interface Derived {
  readonly mark: Mark | undefined
  /** The tree of plain records, which relations read. */
  readonly records: Folder
  /** The same with relations; without any, the same object. */
  readonly tree: Folder
  readonly arrays: ReadonlyMap<string, List>
  readonly broken: List
  readonly problems: readonly Problem[]
  /** The plain records that have warnings. */
  readonly withWarnings: List
  readonly collections: Collections
  readonly context: Context | undefined
}

const NOTHING: Derived = {
  mark: undefined,
  records: NO_FOLDER,
  tree: NO_FOLDER,
  arrays: new Map(),
  broken: EMPTY,
  problems: EMPTY,
  withWarnings: EMPTY,
  collections: new Map(),
  context: undefined,
}

/** The sequence of one store's states. Each is derived from the newest one seen, by the difference between them. */
class Lineage {
  #newest = NOTHING
  #relations: Relations | undefined
  #collections: CollectionSet | undefined

  constructor(private shape: Shape) {
    this.#relations = shape.relations && (new shape.Relations!(shape) as Relations)
    this.#collections = shape.Collections && (new shape.Collections(shape) as CollectionSet)
  }

  derive(files: Files): Derived {
    const old = this.#newest
    const mark = markOf(files)
    // Selecting from an old state must not make the next new state lose its object identities.
    const isNewest = !old.mark || (mark?.journal === old.mark.journal && mark.version >= old.mark.version)

    let changes = this.#changesSince(old, files)
    const records = patchTree(old.records, changes)
    const withWarnings = patchSorted(old.withWarnings, changes, (record) => record.warnings)
    if (this.#relations) changes = this.#relations.relate(changes, records, old.tree, isNewest)
    const tree = this.#relations ? patchTree(old.tree, changes) : records

    const arrays = patchArrays(this.shape, old.arrays, changes, tree)
    const collections = this.#collections?.patch(old.collections, changes, tree) ?? old.collections
    const broken = patchSorted(old.broken, changes, isBroken)
    const unchanged = broken === old.broken && collections === old.collections
    const problems = unchanged ? old.problems : listProblems(broken, collections, old.problems)
    const context = this.#toContext(old, tree, arrays, collections)

    const derived = { mark, records, tree, arrays, broken, problems, withWarnings, collections, context }
    if (isNewest) this.#newest = derived
    return derived
  }

  #changesSince({ mark, records }: Derived, files: Files): RecordChange[] {
    const changes: RecordChange[] = []
    const compare = (before: FileRecord | undefined, after: FileRecord | undefined): void => {
      if (before !== after) changes.push({ before, after })
    }
    const paths = pathsBetween(mark, markOf(files))
    if (paths) {
      for (const path of paths) compare(recordAt(records, path), files.get(toFull(this.shape.root, path)))
      return changes
    }
    for (const after of files.values())
      compare(records.record && recordAt(records, after.path.relative), after)
    walk(records, (before) => files.has(before.path.full) || compare(before, undefined))
    return changes
  }

  #toContext(old: Derived, tree: Folder, arrays: Derived['arrays'], collections: Collections): Context {
    const parts: [string, unknown][] = [['dir', tree.branch]]
    for (const [type, name] of this.shape.arrays) parts.push([name, arrays.get(type)])
    if (collections.size > 0) {
      const named = dictionary()
      for (const [name, { collection }] of collections) named[name] = collection
      parts.push(['collections', reuse(old.context?.collections, named)])
    }
    return reuse(old.context, Object.fromEntries(parts)) as Context
  }
}

function reuse(old: object | undefined, next: object): object {
  return old && isSameList(Object.entries(old).flat(), Object.entries(next).flat())
    ? old
    : Object.freeze(next)
}

const lineageOf = weakMapMemoize((shape: Shape) => new Lineage(shape))

/** reselect keeps each result for as long as its Map lives, and no longer. */
const derive = weakMapMemoize((files: Files, shape: Shape) => lineageOf(shape).derive(files))

export const selectDerived = ({ files, shape }: State): Derived => derive(files, shape)
