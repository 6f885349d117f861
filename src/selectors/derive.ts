import { weakMapMemoize } from 'reselect'
import { compareRecords, recordsOf } from '../store/changes.js'
import { CommitLog } from '../store/commitLog.js'
import type { Shape } from '../store/shape.js'
import type { State } from '../store/state.js'
import type { Files, Problem } from '../store/types.js'
import { dictionary, isSameList } from '../util/values.js'
import { patchArrays } from './arrays.js'
import type { Collections, CollectionSet } from './collections.js'
import { EMPTY, patchSorted, type List } from './patchSorted.js'
import { isBroken, listProblems } from './problems.js'
import type { Relations } from './relations.js'
import { NO_FOLDER, patchTree, toRevision, type Folder, type Revision } from './tree.js'
import type { Context } from './types.js'

/** Everything that selectors give for one Map. It does not refer to that Map, or to an earlier `Derived`. */
export interface Derived {
  /** The plain records, which relations read. */
  readonly records: Revision
  /** The same with their relations. */
  readonly nodes: Revision
  readonly arrays: ReadonlyMap<string, List>
  readonly broken: List
  readonly problems: readonly Problem[]
  /** The plain records that have warnings. */
  readonly withWarnings: List
  readonly collections: Collections
  readonly context: Context | undefined
}

const NO_RECORDS = /* @__PURE__ */ toRevision(NO_FOLDER, undefined, 0)
const NOTHING: Derived = {
  records: NO_RECORDS,
  nodes: NO_RECORDS,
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
  /** A node also changes when only one of its relations does. */
  #nodeLog = new CommitLog()
  #relations: Relations | undefined
  #collections: CollectionSet | undefined

  constructor(private shape: Shape) {
    this.#relations = shape.relations && (new shape.Relations!(shape) as Relations)
    this.#collections = shape.Collections && (new shape.Collections(shape) as CollectionSet)
  }

  derive(files: Files): Derived {
    const old = this.#newest
    const current = recordsOf({ files, shape: this.shape })
    const [mark, oldMark] = [current.mark, old.records.mark]
    // Selecting from an old state must not make the next new state lose its object identities.
    const isNewest = !oldMark || (mark?.log === oldMark.log && mark.version >= oldMark.version)
    const order = isNewest ? old.records.order + 1 : 0

    let changes = compareRecords(old === NOTHING ? undefined : old.records, current)
    const records = toRevision(patchTree(old.records.root, changes), mark, order)
    const withWarnings = patchSorted(old.withWarnings, changes, (record) => record.warnings)
    let nodes = records
    if (this.#relations) {
      changes = this.#relations.relate(changes, records, old.nodes)
      const nodeMark = isNewest ? this.#nodeLog.add(changes.map(({ path }) => path)) : undefined
      nodes = toRevision(patchTree(old.nodes.root, changes), nodeMark, order)
    }
    const tree = nodes.root

    const arrays = patchArrays(this.shape, old.arrays, changes, tree)
    const collections = this.#collections?.patch(old.collections, changes, tree) ?? old.collections
    const broken = patchSorted(old.broken, changes, isBroken)
    const unchanged = broken === old.broken && collections === old.collections
    const problems = unchanged ? old.problems : listProblems(broken, collections, old.problems)
    const context = this.#toContext(old, tree, arrays, collections)

    const derived = { records, nodes, arrays, broken, problems, withWarnings, collections, context }
    if (isNewest) this.#newest = derived
    return derived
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

/** The tree of the records with their relations. */
export const selectTree = (state: State): Folder => selectDerived(state).nodes.root
