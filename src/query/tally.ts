import { EMPTY, patchSorted } from '../selectors/patchSorted.js'
import type { FileRecord } from '../store/types.js'
import { quietly } from '../util/eventually.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { seal } from '../util/values.js'
import type { Group } from './types.js'

/** A value that equals itself: a scalar, or the JSON of a map or a list, marked so that no text equals it. */
const identityOf = (value: unknown): unknown =>
  value instanceof Date
    ? value.toJSON()
    : typeof value === 'object' && value
      ? `\0${JSON.stringify(value)}`
      : value

const isMarked = (identity: unknown): identity is string =>
  typeof identity === 'string' && /^\0[[{]/.test(identity)

const largestFirst = (a: Group, b: Group): number =>
  b.count - a.count ||
  naturalOrder(String(identityOf(a.key)), String(identityOf(b.key))) ||
  naturalOrder(typeof a.key, typeof b.key)

/** Counts the files that have each value. */
export class Tally {
  #counts = new Map<unknown, number>()
  /** The groups as they were last given, and by their identities. */
  #groups: readonly Group[] = EMPTY
  #given = new Map<unknown, Group>()
  #changed = new Set<unknown>()

  constructor(private valuesIn: (data: unknown) => readonly unknown[]) {}

  replace(before: FileRecord | undefined, after: FileRecord | undefined): void {
    if (before) this.#count(before, -1)
    if (after) this.#count(after, 1)
  }

  /** The largest first. */
  get groups(): readonly Group[] {
    const changes: { before: Group | undefined; after: Group | undefined }[] = []
    for (const identity of this.#changed) {
      const [before, count] = [this.#given.get(identity), this.#counts.get(identity)]
      if (before?.count === count) continue
      const after = count
        ? {
            key: isMarked(identity) ? (quietly(() => JSON.parse(identity.slice(1))) ?? identity) : identity,
            count,
          }
        : undefined
      seal(after)
      if (after) this.#given.set(identity, after)
      else this.#given.delete(identity)
      changes.push({ before, after })
    }
    this.#changed.clear()
    return (this.#groups = patchSorted(this.#groups, changes, () => true, largestFirst))
  }

  #count({ data }: FileRecord, step: number): void {
    const values = this.valuesIn(data)
    const isOne = values.length === 1 && !Array.isArray(values[0])
    for (const identity of isOne ? [identityOf(values[0])] : new Set(values.flat().map(identityOf))) {
      if (identity === undefined || identity === null || Number.isNaN(identity)) continue
      const count = (this.#counts.get(identity) ?? 0) + step
      if (count > 0) this.#counts.set(identity, count)
      else this.#counts.delete(identity)
      this.#changed.add(identity)
    }
  }
}
