import { compareRecords } from '../store/changes.js'
import { warn } from '../store/events.js'
import { shareFields, type DeliveredField } from '../store/fields.js'
import type { Shape } from '../store/shape.js'
import type { FileRecord, RecordChange } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { ReverseIndex } from '../util/reverseIndex.js'
import { isSameList, remembered, toError } from '../util/values.js'
import { byPath, EMPTY, patchSorted, positionIn, type List } from './patchSorted.js'
import type { Revision } from './tree.js'

export type KeysOf = (file: FileRecord) => unknown

const toIndexKey = (key: unknown): unknown => (key instanceof Date ? key.toJSON() : key)

const byKey = (a: unknown, b: unknown): number =>
  (typeof a === 'number' && typeof b === 'number' ? a - b : 0) || naturalOrder(String(a), String(b))

/** The last list that was given for a key, and how its files have changed since, by path. */
interface Listed {
  files: List
  readonly changes: Map<string, RecordChange>
}

/** An index over one sequence of revisions. It moves to whichever is asked for, by the changes in between. */
class Cursor {
  readonly paths = new ReverseIndex<unknown, string>()
  #at: Revision | undefined
  #newest = 0
  #lists = new Map<unknown, Listed>()
  #keys: readonly unknown[] = EMPTY
  #haveKeysChanged = false

  /** `records` are the plain records of the same moment, of which the keys are made. */
  moveTo(table: IndexTable, revision: Revision, records: Revision): this {
    for (const change of this.#at === revision ? [] : compareRecords(this.#at, revision)) {
      if (table.ignores(change)) continue
      const { path, after } = change
      const [old, keys] = [
        this.paths.keysOf(path),
        table.keysOf(revision === records ? after : records.get(path)),
      ]
      for (const key of this.#lists.size > 0 ? [...old, ...keys] : [])
        this.#lists.get(key)?.changes.set(path, { ...change, after: keys.includes(key) ? after : undefined })
      if (isSameList(old, keys)) continue
      this.#haveKeysChanged ||= !keys.every(this.paths.has)
      this.paths.set(path, keys)
      for (const key of old.filter((one) => !this.paths.has(one))) {
        this.#haveKeysChanged = true
        if (revision.order >= this.#newest) this.#lists.delete(key)
      }
    }
    this.#at = revision
    this.#newest = Math.max(this.#newest, revision.order)
    return this
  }

  /** What an older state gives is not kept, or the next state would lose its identities. */
  get #isNewest(): boolean {
    return this.#at!.order === this.#newest
  }

  get(key: unknown): List {
    if (!this.paths.has(key)) return EMPTY
    const last = this.#lists.get(key)
    const files = last
      ? patchByPath(last)
      : Object.freeze(Array.from(this.paths.get(key), (path) => this.#at!.get(path)!).sort(byPath))
    if (this.#isNewest) this.#lists.set(key, { files, changes: new Map() })
    return files
  }

  keys(): readonly unknown[] {
    if (!this.#haveKeysChanged) return this.#keys
    const sorted = Object.freeze([...this.paths.keys()].sort(byKey))
    const keys = isSameList(sorted, this.#keys) ? this.#keys : sorted
    if (this.#isNewest) [this.#keys, this.#haveKeysChanged] = [keys, false]
    return keys
  }
}

/** A file may have changed several times since the list was made, or have changed back. */
function patchByPath({ files, changes }: Listed): List {
  const net = Array.from(changes.values(), ({ path, before, after }) => {
    const found = files[positionIn(files, (after ?? before)!, byPath)]
    return { path, before: found?.path.relative === path ? found : undefined, after }
  })
  return patchSorted(
    files,
    net.filter(({ before, after }) => before !== after),
    () => true,
  )
}

/** One index, for all the stores that use it. */
export class IndexTable {
  #cursors = new WeakMap<Shape, Record<'records' | 'nodes', Cursor>>()
  #keysByRecord = new WeakMap<FileRecord, readonly unknown[]>()
  #results = new WeakMap<Revision, Map<unknown, readonly unknown[]>>()
  #hasWarned = false
  #id = Math.random().toString(36)

  constructor(
    readonly keysIn: KeysOf,
    readonly fields: readonly DeliveredField[] | undefined,
  ) {}

  ignores = ({ before, after }: RecordChange): boolean =>
    Boolean(this.fields && before && after && shareFields(before, after, this.fields))

  /** Names one key, for the relations that have looked it up. */
  #dependencyOn = (key: unknown): string => `${this.#id} ${String(toIndexKey(key))}`

  /** For a relation. It comes to depend on the key, and is told of the keys that change through the table. */
  lookUp(shape: Shape, records: Revision, key: unknown, dependencies: Set<unknown>): FileRecord[] {
    dependencies.add(this).add(this.#dependencyOn(key))
    return [...this.get(shape, records, records, key)]
  }

  /** The dependencies that a change touches. */
  touchedBy(change: RecordChange): string[] {
    return this.ignores(change)
      ? []
      : [...this.keysOf(change.before), ...this.keysOf(change.after)].map(this.#dependencyOn)
  }

  keysOf(record: FileRecord | undefined): readonly unknown[] {
    return record?.kind === 'file' ? remembered(this.#keysByRecord, record, () => this.#run(record)) : EMPTY
  }

  get(shape: Shape, revision: Revision, records: Revision, written: unknown): List {
    const key = toIndexKey(written)
    return this.#resultOf(revision, key, () => this.#cursorAt(shape, revision, records).get(key)) as List
  }

  keys(shape: Shape, records: Revision): readonly unknown[] {
    return this.#resultOf(records, this, () => this.#cursorAt(shape, records, records).keys())
  }

  #resultOf(revision: Revision, key: unknown, find: () => readonly unknown[]): readonly unknown[] {
    return remembered(
      remembered(this.#results, revision, () => new Map()),
      key,
      find,
    )
  }

  #cursorAt(shape: Shape, revision: Revision, records: Revision): Cursor {
    const cursors = remembered(this.#cursors, shape, () => ({ records: new Cursor(), nodes: new Cursor() }))
    return cursors[revision === records ? 'records' : 'nodes'].moveTo(this, revision, records)
  }

  /** One file must not take the whole index with it. */
  #run(file: FileRecord): readonly unknown[] {
    try {
      const given = this.keysIn(file) ?? EMPTY
      const keys = (Array.isArray(given) ? given : given instanceof Set ? [...given] : [given])
        .map(toIndexKey)
        .filter((key) => key !== undefined && key !== null)
      if (given instanceof Promise) throw new Error('it returned a promise, and indexes are synchronous')
      return keys
    } catch (thrown) {
      if (!this.#hasWarned)
        warn(
          `An index leaves out ${file.path.relative}, and any other file on which it fails: ${toError(thrown).message}`,
        )
      this.#hasWarned = true
      return EMPTY
    }
  }
}

/** What `createIndex` gives, as relations see it. */
export interface Tabled {
  readonly table: IndexTable
}
