import type { CollectionOptions } from '../store/shape.js'
import type { FileRecord, Problem, RecordChange } from '../store/types.js'
import { toMatcher, type Glob, type Matcher } from '../util/pattern.js'
import { copy, dictionary, isSameList, seal, toError } from '../util/values.js'
import { byPath, EMPTY, patchSorted, type List } from './patchSorted.js'
import { orderOf, settleOrder } from './sortBy.js'
import { pathInTree, recordAt, type Folder } from './tree.js'
import type { Collection, Neighbours } from './types.js'

export interface BuiltCollection {
  /** Every member in order, before `filterBy` and `limit`. */
  readonly members: List
  readonly lacksMetadata: boolean
  readonly collection: Collection
  readonly problems: readonly Problem[]
  readonly warnings: readonly Problem[]
}

/** The collections that a file joins through its own data. */
export function namesIn(file: FileRecord | undefined): readonly string[] {
  const names: unknown = file?.data?.collection
  if (!names) return EMPTY
  return [names].flat().filter((name): name is string => typeof name === 'string' && name !== '')
}

/** Builds one collection. A callback that throws is reported in `selectErrors`, and does not break the context. */
export class CollectionBuilder {
  #order: typeof byPath
  #metadata: unknown
  #matcher: Matcher | undefined
  /** What the pattern threw, by a record's `path`. */
  #patternFailures = new WeakMap<object, unknown>()

  constructor(
    private name: string,
    private options: CollectionOptions,
    private glob: Glob,
  ) {
    this.#order = orderOf(options)
    this.#metadata = copy(options.metadata)
    seal(this.#metadata)
  }

  /** Returns `old` itself when the changes do not concern it. */
  build(old: BuiltCollection | undefined, changes: readonly RecordChange[], tree: Folder): BuiltCollection {
    // A comparator is the user's code, and may be inconsistent or throw, so such members are kept by path.
    const keptOrder = typeof this.options.sortBy === 'function' ? byPath : this.#order
    const members = patchSorted(old?.members ?? EMPTY, changes, this.#belongs, keptOrder)
    const path = typeof this.#metadata === 'string' ? pathInTree(tree, this.#metadata) : undefined
    const source = path === undefined ? undefined : recordAt(tree, path)
    const metadata: unknown = path === undefined ? this.#metadata : source?.data
    const lacksMetadata = path !== undefined && source?.kind !== 'file'
    const hasSameMetadata = old && metadata === old.collection.metadata
    if (hasSameMetadata && members === old.members && lacksMetadata === old.lacksMetadata) return old

    const problems = lacksMetadata
      ? [this.#problem(path, 'names this file as its metadata, but it is missing.')]
      : []
    const { sorted, unreadable } = settleOrder(members, this.options)
    const files = this.#choose(sorted, problems)
    const isSame = hasSameMetadata && isSameList(files, old.collection)
    return {
      members,
      lacksMetadata,
      problems,
      warnings: this.#warnings(members, unreadable),
      collection: isSame ? old.collection : toCollection(files, metadata),
    }
  }

  #belongs = (file: FileRecord): boolean => {
    const { pattern } = this.options
    if (file.kind !== 'file' || file.type === 'unknown') return false
    if (namesIn(file).includes(this.name)) return true
    try {
      // Compiled at the first file, by when the glob library has loaded.
      return pattern ? (this.#matcher ??= toMatcher(pattern, this.glob))(file.path.relative) : false
    } catch (thrown) {
      // As a member, the file is remembered, and `#choose` reports it for as long as it is there.
      this.#patternFailures.set(file.path, thrown)
      return true
    }
  }

  #choose(members: List, problems: Problem[]): FileRecord[] {
    const { sortBy, filterBy, limit } = this.options
    const fail = (path: string, option: string, thrown: unknown): void =>
      void problems.push(this.#problem(path, `failed in ${option}: ${toError(thrown).message}`))
    let sorted = members
    try {
      if (typeof sortBy === 'function') sorted = members.toSorted(this.#order)
    } catch (thrown) {
      fail('/', 'sortBy', thrown)
    }
    const passes = (file: FileRecord): unknown => {
      const { path } = file
      if (this.#patternFailures.has(path))
        return fail(path.relative, 'pattern', this.#patternFailures.get(path))
      try {
        return filterBy ? filterBy(file) : true
      } catch (thrown) {
        return fail(path.relative, 'filterBy', thrown)
      }
    }
    return sorted.filter(passes).slice(0, limit)
  }

  #warnings(members: List, unreadable: List): Problem[] {
    const { pattern, sortBy } = this.options
    const warn = (path: string, code: string, cause: string): Problem => ({
      ...this.#problem(path, cause),
      code,
    })
    if (pattern && members.length === 0)
      return [
        warn('/', 'UNMATCHED', `matches no file with "${String(pattern)}". A glob starts inside the root.`),
      ]
    return unreadable.map(({ path }) =>
      warn(
        path.relative,
        'DATE',
        `cannot read "${String(sortBy)}" as a date, and puts this file last. Write it as 2021-04-03, or 2021-04-03 18:30.`,
      ),
    )
  }

  #problem(path: string, cause: string): Problem {
    return { path, code: 'COLLECTION', message: `The collection "${this.name}" ${cause}` }
  }
}

/** The extra fields are not enumerable, so that a collection compares and serialises like a plain array. */
export function toCollection(files: FileRecord[], metadata?: unknown): Collection {
  let neighbours: Record<string, Neighbours> | undefined
  function link(): Record<string, Neighbours> {
    const links = dictionary<Neighbours>()
    for (const [i, { path }] of files.entries()) {
      links[path.relative] = Object.freeze({ previous: files[i - 1], next: files[i + 1] })
    }
    return Object.freeze(links)
  }
  Object.defineProperties(files, {
    metadata: { value: metadata },
    neighbours: { get: () => (neighbours ??= link()) },
  })
  return Object.freeze(files) as Collection
}
