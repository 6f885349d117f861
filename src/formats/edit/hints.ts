import type { Keys, Trace } from '../../editing/trace.js'
import { isContainer, keysOf, valueAt } from '../../util/values.js'
import type { Place } from './change.js'
import { isSameKind } from './match.js'

/** Without a trace, copies are looked for only among this many maps and lists. */
const MAX_SEARCHED = 5000

/**
 * A recipe's trace, resolved to places in the old file. It may be missing or come from a client, so it is only a
 * hint.
 */
export class Clues {
  readonly isTraced: boolean
  /** The old values that are known to be somewhere in the new file. */
  readonly claimed = new Set<Place>()
  /** The scalars that the recipe read, each with its position in the order of reads. */
  readonly reads = new Map<Place, number>()
  /** Those of them that it wrote somewhere at once, so that their order tells where. */
  readonly placed: ReadonlySet<Place | undefined>
  /** The containers that may have been copied as a whole. */
  readonly listed = new Set<Place>()
  #origins = new Map<unknown, Place>()
  #partlyRead = new Set<Place | undefined>()

  constructor(root: Place, after: unknown, trace: Trace | undefined) {
    const find = (keys: Keys): Place | undefined => {
      let place = root
      for (const key of keys) {
        if (
          valueAt(place.value, [key]) === undefined ||
          Array.isArray(place.value) !== (typeof key === 'number')
        )
          return undefined
        place = place.child(key)
      }
      return place
    }
    this.isTraced = Boolean(trace)
    this.placed = new Set(trace?.placed?.map(find))
    for (const [to, from] of trace?.origins ?? []) {
      const [value, place] = [valueAt(after, to), find(from)]
      if (!place || !isSameKind(value, place.value)) continue
      this.#origins.set(value, place)
      this.claimed.add(place)
    }
    for (const [turn, place] of trace?.reads.map(find).entries() ?? []) {
      if (place) this.reads.set(place, turn)
      this.#partlyRead.add(place?.parent)
    }
    for (const place of trace ? trace.listed.map(find) : [root])
      if (place && isContainer(place.value)) this.listed.add(place)
    for (const place of trace ? [] : this.listed)
      for (const key of keysOf(place.value))
        if (this.listed.size < MAX_SEARCHED && isContainer(place.value[key]))
          this.listed.add(place.child(key))
  }

  originOf = (value: unknown): Place | undefined =>
    typeof value === 'object' ? this.#origins.get(value) : undefined

  /** Whether the recipe can have built a new value from this one. */
  wasRead = (place: Place): boolean =>
    !this.isTraced ||
    (isContainer(place.value)
      ? this.listed.has(place) || this.#partlyRead.has(place)
      : this.reads.has(place) || this.listed.has(place.parent!))
}
