import { naturalOrder } from '../store/naturalOrder.js'
import { toRelative } from '../store/paths.js'
import { toMatcher, type Matcher } from '../store/pattern.js'
import type { CollectionOptions, Shape } from '../store/shape.js'
import type { FileRecord, Problem } from '../store/types.js'
import { copy, dictionary, isEqual, isSameList, seal, toError } from '../store/values.js'
import { byPath, EMPTY, patchSorted, type Change, type List } from './patchSorted.js'
import { orderOf } from './sortBy.js'
import { recordAt, type Folder } from './tree.js'
import type { Collection, Neighbours } from './types.js'

export interface Gathered {
  /** Every member in order, before `filterBy` and `limit`. */
  readonly members: List
  readonly collection: Collection
  readonly problems: readonly Problem[]
}

interface Compiled {
  readonly matches: Matcher
  readonly order: typeof byPath
  /** What the pattern threw, by a record's `path`. */
  readonly failures: WeakMap<object, string>
}

export type Collections = ReadonlyMap<string, Gathered>

/** The collections that a file joins through its own data. */
function namesIn(file: FileRecord | undefined): readonly string[] {
  const names: unknown = file?.data?.collection
  if (!names) return EMPTY
  return [names].flat().filter((name): name is string => typeof name === 'string' && name !== '')
}

/** Keeps one store's collections. A callback that throws costs a problem in `selectErrors`, not the context. */
export class Collector {
  #declared: Map<string, CollectionOptions>
  #compiled = new Map<string, Compiled>()

  constructor(private shape: Shape) {
    this.#declared = new Map(Object.entries(shape.collections ?? {}))
  }

  /** Gives `old` itself when no collection changed. */
  patch(old: Collections, changes: readonly Change[], tree: Folder): Collections {
    const work = new Map<string, Change[]>()
    for (const name of this.#declared.keys()) work.set(name, changes as Change[])
    for (const change of changes) {
      const [before, after] = [namesIn(change.before), namesIn(change.after)]
      if (before === after) continue
      for (const name of new Set([...before, ...after])) {
        if (!work.has(name)) work.set(name, [])
        if (!this.#declared.has(name)) work.get(name)!.push(change)
      }
    }
    if (work.size === 0) return old

    const next = new Map(old)
    for (const [name, relevant] of work) {
      const gathered = this.#gather(name, old.get(name), relevant, tree)
      if (gathered.members.length > 0 || this.#declared.has(name)) next.set(name, gathered)
      else next.delete(name)
    }
    if ([...work.keys()].every((name) => next.get(name) === old.get(name))) return old
    return new Map([...next].sort(([a], [b]) => naturalOrder(a, b)))
  }

  #gather(name: string, old: Gathered | undefined, changes: readonly Change[], tree: Folder): Gathered {
    const options = this.#declared.get(name) ?? {}
    const { matches, order, failures } = this.#compile(name, options)
    const problems: Problem[] = []
    const fail = (path: string, cause: string): void =>
      void problems.push({ path, code: 'COLLECTION', message: `The collection "${name}" ${cause}` })

    const isNamed = ({ path }: FileRecord): boolean => {
      try {
        return matches(path.relative)
      } catch (thrown) {
        // Nothing else will remember this file, so it counts as a member, for the filter below to report.
        failures.set(path, toError(thrown).message)
        return true
      }
    }
    const belongs = (file: FileRecord): boolean =>
      file.kind === 'file' && file.type !== 'unknown' && (namesIn(file).includes(name) || isNamed(file))
    // A comparator is the user's code, and may be inconsistent or throw: those lists are kept by path.
    const isCustom = typeof options.sortBy === 'function'
    const members = patchSorted(old?.members ?? EMPTY, changes, belongs, isCustom ? byPath : order)

    let metadata: unknown = options.metadata
    if (typeof options.metadata === 'string') {
      const source = recordAt(tree, toRelative(options.metadata))
      metadata = source?.data
      if (source?.kind !== 'file')
        fail(toRelative(options.metadata), 'names this file as its metadata, but it is missing.')
    } else if (metadata) {
      seal((metadata = old?.collection.metadata ?? copy(metadata)))
    }
    const sameMetadata = old && metadata === old.collection.metadata
    const lacksMetadata = (list: readonly Problem[]): boolean =>
      list.some(({ message }) => message.endsWith('missing.'))
    if (sameMetadata && members === old.members && lacksMetadata(problems) === lacksMetadata(old.problems))
      return old

    let files = [...members]
    try {
      if (isCustom) files = [...members].sort(order)
    } catch (thrown) {
      fail('/', `failed in sortBy: ${toError(thrown).message}`)
    }
    files = files.filter((file) => {
      if (failures.has(file.path))
        return fail(file.path.relative, `failed in pattern: ${failures.get(file.path)}`)
      try {
        return options.filterBy ? options.filterBy(file) : true
      } catch (thrown) {
        return fail(file.path.relative, `failed in filterBy: ${toError(thrown).message}`)
      }
    })
    files = files.slice(0, options.limit)
    return {
      members,
      collection:
        sameMetadata && isSameList(files, old.collection) ? old.collection : toCollection(files, metadata),
      problems: isEqual(problems, old?.problems) ? old!.problems : problems,
    }
  }

  #compile(name: string, options: CollectionOptions): Compiled {
    const { pattern } = options
    let matcher: Matcher | undefined
    const compiled = this.#compiled.get(name) ?? {
      // Compiled at the first file, by when the glob library has loaded.
      matches: (relative) => (pattern ? (matcher ??= toMatcher(pattern, this.shape.glob))(relative) : false),
      order: orderOf(options),
      failures: new WeakMap(),
    }
    if (this.#declared.has(name)) this.#compiled.set(name, compiled)
    return compiled
  }
}

/** The extra fields do not enumerate, so that a collection compares and serialises as the array it is. */
export function toCollection(files: FileRecord[], metadata?: unknown): Collection {
  let neighbours: Record<string, Neighbours> | undefined
  function link(): Record<string, Neighbours> {
    const links = dictionary<Neighbours>()
    files.forEach(
      (file, i) =>
        (links[file.path.relative] = Object.freeze({ previous: files[i - 1], next: files[i + 1] })),
    )
    return Object.freeze(links)
  }
  Object.defineProperties(files, {
    metadata: { value: metadata },
    neighbours: { get: () => (neighbours ??= link()) },
  })
  return Object.freeze(files) as Collection
}
