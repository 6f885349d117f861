import type { Untyped } from '../../util/untyped.js'
import { groupBy, isPlain, isSameData, keysOf } from '../../util/values.js'
import { ensureRoom } from '../heap.js'

/** Above this number of pairs, values are not compared pairwise. */
const MAX_PAIRS = 40_000

/** The likeness of two containers that have the same keys, and no value in common. */
export const SAME_KEYS = 0.25

/** Equal for equal values, whatever the order of their keys. */
export const fingerprint = (value: unknown): string =>
  JSON.stringify(value, (_key, item: unknown) =>
    isPlain(item) ? ['map', ...Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))] : item,
  )

export const isSameKind = (a: unknown, b: unknown): boolean =>
  Array.isArray(a) ? Array.isArray(b) : isPlain(a) && isPlain(b)

/** From 0 for values with nothing in common, to 1 for equal ones. */
export function likeness(a: Untyped, b: Untyped): number {
  if (!isSameKind(a, b)) return isSameData(a, b) ? 1 : 0
  const size = Math.max(Object.keys(a).length, Object.keys(b).length)
  const scalars = Array.isArray(b) ? new Set(b) : undefined
  let sum = 0
  for (const key of keysOf(a)) {
    if (scalars?.has(a[key])) sum++
    else if (Object.hasOwn(b, key)) sum += SAME_KEYS + (1 - SAME_KEYS) * likeness(a[key], b[key])
  }
  return size === 0 ? 1 : sum / size
}

/** Offers pairs to `take`, the closest first. `score` is 0 for a pair that does not belong together. */
export function pairClosest<A, B>(
  these: readonly A[],
  those: readonly B[],
  score: (a: A, b: B) => number,
  take: (a: A, b: B) => unknown,
): void {
  if (these.length * those.length > MAX_PAIRS) return
  const pairs = these.flatMap((a, i) =>
    those.map((b, j) => ({ a, b, score: score(a, b), distance: Math.abs(i - j) })),
  )
  const likely = pairs.filter((pair) => pair.score > 0)
  for (const { a, b } of likely.sort((x, y) => y.score - x.score || x.distance - y.distance)) take(a, b)
}

/** What is known of a list's items beyond their values. */
export interface ItemHints {
  /** The index that a new item had, or -1 if it comes from elsewhere. */
  originOf(to: number): number | undefined
  /** Whether an old item is known to be some other new value. */
  isClaimed(old: number): boolean
  /** Whether a new item can be a changed copy of this old one. */
  mayBeCopied(old: number): boolean
}

/** For each item of a changed list, the index that it had: by origin, by equal value, by likeness, and then by place. */
export function matchItems(
  before: readonly unknown[],
  after: readonly unknown[],
  hints: ItemHints,
): (number | undefined)[] {
  const from = new Array<number | undefined>(after.length).fill(undefined)
  const isUsed = new Uint8Array(before.length)
  function pair(to: number, old: number | undefined): boolean {
    if (old === undefined || isUsed[old] !== 0 || from[to] !== undefined) return false
    isUsed[old] = 1
    from[to] = old
    return true
  }
  const isOpen = (to: number): boolean => from[to] === undefined && hints.originOf(to) === undefined
  const isFree = (old: number): boolean => isUsed[old] === 0 && !hints.isClaimed(old)
  const pairIfSame = (to: number, old: number): boolean =>
    from[to] === old ||
    (to >= 0 &&
      to < after.length &&
      isSameData(before[old], after[to]) &&
      isOpen(to) &&
      (to === old || isFree(old)) &&
      pair(to, old))
  function where(length: number, test: (index: number) => boolean): number[] {
    const found: number[] = []
    for (let i = 0; i < length; i++) if (test(i)) found.push(i)
    return found
  }

  for (const to of after.keys())
    if (typeof after[to] === 'object' && after[to] && after[to] === before[to]) pair(to, to)
  for (const to of after.keys()) if (from[to] === undefined) pair(to, hints.originOf(to))
  for (let i = 0; pairIfSame(i, i);) i++
  for (let i = 1; pairIfSame(after.length - i, before.length - i);) i++
  if (before.length === after.length) for (const to of after.keys()) pairIfSame(to, to)

  let [open, free] = [where(after.length, isOpen), where(before.length, isFree)]
  if (open.length === 0 || free.length === 0) return from
  ensureRoom((open.length + free.length) * 200)
  const equals = groupBy(free.toReversed(), (old) => fingerprint(before[old]))
  for (const to of open) pair(to, equals.get(fingerprint(after[to]))?.pop())

  ;[open, free] = [open.filter(isOpen), free.filter(isFree)]
  const score = (to: number, old: number): number => likeness(before[old], after[to]) - SAME_KEYS
  pairClosest(open, free.filter(hints.mayBeCopied), score, pair)
  for (const to of open) {
    const next = to === 0 ? 0 : (from[to - 1] ?? -2) + 1
    if (isFree(next)) pair(to, next)
  }
  return from
}
