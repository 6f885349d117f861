// An edit as the formats see it: for each new value, the old one whose text it keeps.

import type { Untyped } from '../../util/untyped.js'
import { keysOf } from '../../util/values.js'

export type Key = string | number

/** One value in the old file, and what the edit does to it. There is one object for each place. */
export class Place {
  /** Its key or its item is no longer in its container. */
  isGone = false
  /** Its entry stays, with another value. */
  replacement: { readonly value: unknown } | undefined
  /** Its value's text is used elsewhere, and not here. */
  isTaken = false
  /** The comments around its entry go with it. */
  hasMoved = false
  #children: Map<Key, Place> | undefined

  constructor(
    readonly value: Untyped,
    readonly parent?: Place,
    readonly key?: Key,
  ) {}

  child(key: Key): Place {
    const children = (this.#children ??= new Map())
    if (!children.has(key)) children.set(key, new Place(this.value[key], this, key))
    return children.get(key)!
  }

  get depth(): number {
    return this.parent ? this.parent.depth + 1 : 0
  }

  /** Whether its value is missing from the new file, unless a move or a copy uses it. */
  get isFree(): boolean {
    return !this.isTaken && (this.isGone || Boolean(this.replacement) || Boolean(this.parent?.isFree))
  }
}

/** One value in the new file. */
export interface ValueEdit {
  readonly value: Untyped
  /** The old entry whose comments it keeps, and whose position too if that is in the same container. */
  entry?: Place | undefined
  /** The old value whose text it starts from. For a scalar, the two are equal. */
  from?: Place | undefined
  /** That text also stays where it was. */
  isCopy?: boolean | undefined
  /** The children that differ from those of `from`. Undefined where nothing does. */
  children?: Map<Key, ValueEdit>
  /** In a list that starts from another, the index that each item had. */
  order?: readonly (number | undefined)[]
}

export const isUnchanged = ({ from, children }: ValueEdit): boolean => Boolean(from) && !children

export function changeAt(change: ValueEdit, key: Key): ValueEdit {
  const changed = change.children?.get(key)
  if (changed) return changed
  const from = change.from!.child(change.order?.[key as number] ?? key)
  return { value: change.value[key], entry: from, from, isCopy: change.isCopy }
}

export const childrenOf = (change: ValueEdit): [Key, ValueEdit][] =>
  Array.from(keysOf(change.value), (key) => [key, changeAt(change, key)])

/** Whether a container keeps all of its entries where they are, so that only values need replacing. */
export function keepsEntries({ value, from, children, order }: ValueEdit): boolean {
  const sizeOf = (one: object): number => (Array.isArray(one) ? one : Object.keys(one)).length
  return (
    sizeOf(value) === sizeOf(from!.value) &&
    (order?.every((old, i) => old === i) ??
      [...children!].every(([key, { entry }]) => entry?.key === key && entry.parent === from))
  )
}

/** One entry of a changed container. */
export interface Position {
  readonly key: Key
  /** The index of the old entry that it is written over. */
  readonly from?: number | undefined
  /** For a new entry, the index of the old one whose position it takes. */
  readonly at?: number | undefined
  /** Undefined where that entry's value stays as it is. */
  readonly change?: ValueEdit | undefined
}

export function arrangeList({ from, order, children }: ValueEdit): Position[] {
  return order!.map((old, key) => {
    const change = children!.get(key)
    return { key, change, from: change?.entry?.parent === from ? (change!.entry!.key as number) : old }
  })
}

/** The child of `parent` that has been moved into a new value. */
function movedOutOf(parent: Place, change: ValueEdit): Key | undefined {
  if (change.from?.parent === parent && !change.isCopy) return change.from.key
  for (const child of change.from ? [] : (change.children?.values() ?? [])) {
    const key = movedOutOf(parent, child)
    if (key !== undefined) return key
  }
  return undefined
}

/**
 * `names` are the keys as they are written. A renamed entry keeps its position, a new entry that wraps an old one
 * takes the old one's position, and others go last. `inherits` says whether YAML's `<<` already gives a key the right
 * value.
 */
export function arrangeMap(
  { value, from, children }: ValueEdit,
  names: readonly string[],
  inherits?: (key: string, value: unknown) => boolean,
): Position[] {
  // Of two equal keys, the last one counts.
  const counting = new Map(names.map((name, i) => [name, i]))
  const renamed = new Map<Key, Key>()
  const wrappers = new Map<Key, Position>()
  const added: Position[] = []
  for (const [key, change] of children!) {
    if (counting.has(key as string) || inherits?.(key as string, change.value)) continue
    const old = change.entry?.parent === from ? change.entry!.key : movedOutOf(from!, change)
    const isVacant = counting.has(old as string) && !Object.hasOwn(value, old!) && !wrappers.has(old!)
    if (!isVacant) added.push({ key, change })
    else if (change.entry?.parent === from) renamed.set(old!, key)
    else wrappers.set(old!, { key, change, at: counting.get(old as string) })
  }
  const kept = names.flatMap((name, i): Position | [] => {
    const key = Object.hasOwn(value, name) || !Object.hasOwn(from!.value, name) ? name : renamed.get(name)
    const counts = counting.get(name) === i
    if (key === undefined) return (counts && wrappers.get(name)) || []
    return { key, from: i, change: counts ? children!.get(key) : undefined }
  })
  return [...kept, ...added]
}

/** A new value with no matching old text in its own container. */
export interface NewValue {
  readonly change: ValueEdit
  readonly key: Key | undefined
  /** The old container that corresponds to its container. */
  readonly parent: Place | undefined
}

/** The old entries that a container's changed children take. */
export const entriesTakenBy = ({ children }: ValueEdit): Set<Place | undefined> =>
  new Set(Array.from(children!.values(), ({ entry }) => entry))
