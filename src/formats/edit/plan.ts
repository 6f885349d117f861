// Works out which old value each new value came from. It is independent of the format.

import type { Trace } from '../../editing/trace.js'
import { groupBy, isContainer, isPlain, isSameData, keysOf } from '../../util/values.js'
import { ensureRoom } from '../heap.js'
import { Place, type NewValue, type ValueEdit, type Key } from './change.js'
import { Clues } from './hints.js'
import {
  fingerprint,
  isSameKind,
  likeness,
  matchItems,
  pairClosest,
  SAME_KEYS,
  type ItemHints,
} from './match.js'
import { matchScalars, type Guess } from './matchScalars.js'

/** Two values in different containers must be at least this alike to count as one. */
const CLOSE = 0.5
/** Most keys in common are enough for neighbours, and for a value that the recipe has spread. */
const SAME_SHAPE = SAME_KEYS * 0.6

export interface Plan {
  readonly root: ValueEdit
  /** The entries that left their containers, and those that got another value. */
  readonly vacated: readonly Place[]
  /** The values whose text went elsewhere. */
  readonly taken: readonly Place[]
  /** The maps and lists whose text was copied. */
  readonly copied: readonly Place[]
  readonly guesses: readonly Guess[]
}

class Planner implements Plan {
  readonly root: ValueEdit
  readonly vacated: Place[] = []
  readonly taken: Place[] = []
  readonly copied: Place[] = []
  readonly guesses: readonly Guess[]
  #containers: NewValue[] = []
  #scalars: NewValue[] = []
  #hints: Clues
  #changed = 0

  constructor(before: unknown, after: unknown, trace: Trace | undefined) {
    const place = new Place(before)
    this.#hints = new Clues(place, after, trace)
    this.root = this.#add({ value: after, entry: place })
    while (this.#containers.length > 0) this.#placeContainers()
    this.guesses = matchScalars(this.#scalars, () => this.#free(), this.#hints, this.#take)
  }

  /** Continues with the old value at a change's entry, or queues the change to be matched later. */
  #add(change: ValueEdit, key?: Key, parent?: Place): ValueEdit {
    const { value, entry } = change
    this.#count()
    if (entry && this.#continues(value, entry)) return this.#align(change, entry)
    if (entry && !change.isCopy) this.#vacate(entry).replacement = { value }
    ;(isContainer(value) ? this.#containers : this.#scalars).push({ change, key, parent })
    return change
  }

  #continues(value: unknown, old: Place): boolean {
    if (!isSameKind(value, old.value)) return isSameData(value, old.value)
    const origin = this.#hints.originOf(value)
    return origin ? origin === old : !this.#hints.claimed.has(old) || likeness(value, old.value) >= CLOSE
  }

  /** Each changed value costs memory here, and again when it is written. */
  #count(): void {
    if (++this.#changed % 50_000 === 0) ensureRoom(this.#changed * 500)
  }

  #vacate(place: Place): Place {
    this.#count()
    this.vacated.push(place)
    return place
  }

  /** Pairs the children of a new container with those of the old one that it starts from. */
  #align(change: ValueEdit, from: Place): ValueEdit {
    const { value, isCopy } = change
    const old = (change.from = from).value
    if (isSameData(value, old)) return change
    const order = Array.isArray(value)
      ? (change.order = matchItems(old, value, this.#itemHints(value, from)))
      : undefined
    const children = (change.children = new Map())
    const isKept = new Uint8Array(order ? old.length : 0)
    for (const key of keysOf(value)) {
      const oldKey = order ? order[key as number] : Object.hasOwn(old, key) ? key : undefined
      if (order && oldKey !== undefined) isKept[oldKey as number] = 1
      if (oldKey !== undefined && isSameData(value[key], old[oldKey])) continue
      const entry = oldKey === undefined ? undefined : from.child(oldKey)
      children.set(key, this.#add({ value: value[key], entry, isCopy }, key, from))
    }
    for (const key of isCopy ? [] : keysOf(old))
      if (order ? !isKept[key as number] : !Object.hasOwn(value, key))
        this.#vacate(from.child(key)).isGone = true
    return change
  }

  #itemHints(list: unknown[], from: Place): ItemHints {
    const { originOf, claimed, wasRead } = this.#hints
    return {
      originOf(to) {
        const origin = originOf(list[to])
        return origin && (origin.parent === from ? (origin.key as number) : -1)
      },
      isClaimed: (old) => claimed.size > 0 && isContainer(from.value[old]) && claimed.has(from.child(old)),
      mayBeCopied: (old) => !originOf(list) || wasRead(from.child(old)),
    }
  }

  /** Gives a new value the text of an old one: as a move if the old one is unused, and otherwise as a copy. */
  #take = ({ change }: NewValue, source: Place): void => {
    change.isCopy = !source.isFree
    if (!change.isCopy) {
      const isEntryFree = source.isGone || source.parent?.isFree
      source.isTaken = true
      this.taken.push(source)
      if (!change.entry && isEntryFree) (change.entry = source).hasMoved = true
    } else if (isContainer(change.value)) this.copied.push(source)
    if (isContainer(change.value) || Object.is(change.value, source.value)) this.#align(change, source)
  };

  /** Every old value that is not matched yet, outermost first. */
  *#free(): Generator<Place> {
    const places = new Set(this.vacated)
    for (const place of places) {
      if (!place.isFree) continue
      yield place
      for (const key of isContainer(place.value) ? keysOf(place.value) : []) {
        this.#count()
        places.add(place.child(key))
      }
    }
  }

  #placeContainers(): void {
    const { originOf } = this.#hints
    const newValues = this.#containers
    const known = newValues.filter(({ change }) => originOf(change.value))
    this.#containers = known.length > 0 ? newValues.filter(({ change }) => !originOf(change.value)) : []
    // Outermost first, so that a part of a value that has moved counts as copied.
    known.sort((a, b) => originOf(a.change.value)!.depth - originOf(b.change.value)!.depth)
    for (const newValue of known) this.#take(newValue, originOf(newValue.change.value)!)
    if (known.length > 0) return

    this.#matchByValue(newValues)
    for (const { change } of newValues.filter(({ change }) => !change.from)) {
      change.children = new Map()
      for (const key of keysOf(change.value))
        change.children.set(key, this.#add({ value: change.value[key] }, key))
    }
  }

  /** Matches the containers that the recipe rebuilt: a renamed sibling, a value from another container, or a copy. */
  #matchByValue(newValues: readonly NewValue[]): void {
    const { claimed, listed, wasRead, isTraced } = this.#hints
    const free = [...this.#free()].filter((place) => isContainer(place.value) && !claimed.has(place))
    const open = (): NewValue[] =>
      newValues.filter(({ change }) => !change.from && Object.keys(change.value).length > 0)
    const atLeast = (least: number) => (newValue: NewValue, place: Place) => {
      const score = likeness(newValue.change.value, place.value)
      return score >= least ? score : 0
    }
    const move = (newValue: NewValue, place: Place | undefined): unknown =>
      place?.isFree && !newValue.change.from && this.#take(newValue, place)

    const neighbours = groupBy(
      free.filter(({ isGone }) => isGone),
      ({ parent }) => parent,
    )
    for (const [parent, group] of groupBy(newValues, ({ parent }) => parent))
      if (isPlain(parent?.value)) pairClosest(group, neighbours.get(parent) ?? [], atLeast(SAME_SHAPE), move)
    if (open().length === 0) return
    const equals = groupBy(free.toReversed(), ({ value }) => fingerprint(value))
    for (const newValue of open()) move(newValue, equals.get(fingerprint(newValue.change.value))?.pop())
    pairClosest(open(), free.filter(wasRead), atLeast(CLOSE), move)
    if (isTraced)
      pairClosest(
        open(),
        free.filter((place) => listed.has(place)),
        atLeast(SAME_SHAPE),
        move,
      )
    const copy = (newValue: NewValue, place: Place): unknown =>
      !newValue.change.from && this.#take(newValue, place)
    pairClosest(open(), [...listed], atLeast(isTraced ? CLOSE : 1), copy)
  }
}

export const planEdit = (before: unknown, after: unknown, trace: Trace | undefined): Plan =>
  new Planner(before, after, trace)
