import { groupBy, isContainer, keysOf } from '../../util/values.js'
import type { NewValue, Place, ValueEdit } from './change.js'
import type { Clues } from './hints.js'

/** In `a++, b++`, the new b may equal the old a by coincidence. In a swap, it really came from there. */
function isComputed({ entry }: ValueEdit, source: Place): boolean {
  const { replacement } = source
  return typeof entry?.value === 'number' && replacement !== undefined && replacement.value !== entry.value
}

/** Equal old scalars, of which one was chosen as a new one's origin by its order alone. */
export interface Guess {
  readonly candidates: readonly Place[]
  /** A copy takes the spelling, and no comments. */
  readonly isMove: boolean
}

/**
 * Finds the old scalar that each new one came from. Scalars have no identity, so equality needs a second clue: the
 * recipe read it, or it has the same key or container. Equal candidates are used in order.
 */
export function matchScalars(
  newValues: readonly NewValue[],
  freePlaces: () => Iterable<Place>,
  { reads, placed, listed, wasRead, isTraced }: Clues,
  take: (newValue: NewValue, source: Place) => void,
): Guess[] {
  if (newValues.length === 0) return []
  const guesses = new Map<Place[], Guess>()
  const wanted = new Set(newValues.map(({ change }) => change.value))
  const turnOf = (place: Place): number => reads.get(place) ?? reads.size * 2 + 1e6
  const free = [...freePlaces()]
    .filter(({ value }) => wanted.has(value))
    .sort((a, b) => turnOf(a) - turnOf(b))
  const spread = [...listed].flatMap((place) =>
    [...keysOf(place.value)].filter((key) => wanted.has(place.value[key])).map((key) => place.child(key)),
  )

  /** The two must agree in `sign`. A source that has been moved cannot be used again. */
  function pass(places: readonly Place[], sign: 'parent' | 'key' | undefined, isMove: boolean): void {
    const groups = new Map(
      [...groupBy(places.toReversed(), ({ value }) => value)].map(([value, equal]) => [
        value,
        groupBy(equal, (place) => sign && place[sign]),
      ]),
    )
    for (const newValue of newValues) {
      const { change } = newValue
      const candidates = change.from ? undefined : groups.get(change.value)?.get(sign && newValue[sign])
      while (isMove && candidates?.length && !candidates.at(-1)!.isFree) candidates.pop()
      const source = candidates?.at(-1)
      if (!source || !Object.is(source.value, change.value) || isComputed(change, source)) continue
      // Under the same key, as in the items of a list that is mapped, the order is a real clue.
      if (sign !== 'key' && candidates!.length > 1 && !guesses.has(candidates!))
        guesses.set(candidates!, { candidates: candidates!.filter((one) => !isMove || one.isFree), isMove })
      take(newValue, source)
    }
  }

  const read = free.filter(wasRead)
  pass(read, 'key', true)
  pass(read, 'parent', true)
  pass(read, undefined, true)
  pass([...reads.keys()].reverse(), undefined, false)
  pass(
    free.filter(({ isGone }) => isGone),
    'parent',
    true,
  )
  pass([...free, ...spread], 'key', false)

  // As in `{ ...old, key: 2 }`, where the old map has gone: the entry is the same, though its value is not.
  const isOverridden = ({ value, parent, isGone }: Place): boolean =>
    isTraced && isGone && listed.has(parent!) && !isContainer(value)
  const overridden = groupBy([...freePlaces()].filter(isOverridden).reverse(), ({ key }) => key)
  for (const newValue of newValues) {
    const source =
      !newValue.change.entry && typeof newValue.key === 'string' && overridden.get(newValue.key)?.pop()
    if (source) take(newValue, source)
  }
  // A value that was never read did not move: the recipe has written an equal one.
  return [...guesses.values()].filter(({ candidates }) =>
    candidates.some((one) => wasRead(one) && !placed.has(one)),
  )
}
