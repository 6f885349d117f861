import { isPlain, isSameData, type Plain } from '../../store/values.js'

/** Beyond so many pairs, changed items are matched by their place alone. */
const MOST_PAIRS = 40_000

const fingerprint = (value: unknown): string =>
  JSON.stringify(value, (_key, item: unknown) =>
    isPlain(item) ? ['map', ...Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))] : item,
  )

const likeness = (a: unknown, b: unknown): number =>
  isPlain(a) && isPlain(b) ? Object.keys(a).filter((key) => isSameData(a[key], b[key])).length : 0

/** For each item of a changed list, the index that it had, so that it keeps its text and its comments. */
export function matchItems(before: readonly unknown[], after: readonly unknown[]): (number | undefined)[] {
  const from = after.map((): number | undefined => undefined)
  const free = new Set(before.keys())
  const pair = (to: number, old: number | undefined): boolean =>
    old !== undefined && from[to] === undefined && free.delete(old) && (from[to] = old) >= 0
  const pairIfSame = (to: number, old: number): boolean =>
    to >= 0 && to < after.length && free.has(old) && isSameData(before[old], after[to]) && pair(to, old)
  const open = (): number[] => [...after.keys()].filter((to) => from[to] === undefined)

  for (let i = 0; pairIfSame(i, i);) i++
  for (let i = 1; pairIfSame(after.length - i, before.length - i);) i++
  if (before.length === after.length) for (const to of open()) pairIfSame(to, to)
  const equals = new Map<string, number[]>()
  for (const old of [...free].reverse()) {
    const key = fingerprint(before[old])
    if (!equals.get(key)?.push(old)) equals.set(key, [old])
  }
  for (const to of free.size > 0 ? open() : []) pair(to, equals.get(fingerprint(after[to]))?.pop())

  if (free.size * open().length <= MOST_PAIRS) {
    const pairs = open().flatMap((to) =>
      [...free].map((old) => ({ to, old, score: likeness(before[old], after[to]) })),
    )
    pairs.sort((a, b) => b.score - a.score || Math.abs(a.to - a.old) - Math.abs(b.to - b.old))
    for (const { to, old, score } of pairs) if (score > 0) pair(to, old)
  }
  for (const to of open()) pair(to, to === 0 ? 0 : from[to - 1] === undefined ? undefined : from[to - 1]! + 1)
  return from
}

export interface KeyChanges {
  /** The key under which an old key's value now stands, if it does. */
  successorOf(key: string): string | undefined
  readonly added: readonly string[]
}

/** A value that leaves one key and comes under another was renamed, and stays in its place. */
export function matchKeys(before: Plain, after: Plain, written: readonly string[]): KeyChanges {
  const own = new Set(written)
  // A key that is not written here came through a merge, and gets a line of its own when it changes.
  const isNew = (key: string): boolean =>
    !own.has(key) && !(Object.hasOwn(before, key) && isSameData(before[key], after[key]))
  const added = new Set(Object.keys(after).filter(isNew))
  const gone = written.filter((key) => !Object.hasOwn(after, key))
  const renamed = new Map<string, string>()
  for (const key of gone.length * added.size <= MOST_PAIRS ? gone : []) {
    const next = [...added].find((one) => Object.hasOwn(before, key) && isSameData(before[key], after[one]))
    if (next !== undefined && !renamed.has(key) && added.delete(next)) renamed.set(key, next)
  }
  return {
    successorOf: (key) => (Object.hasOwn(after, key) || !Object.hasOwn(before, key) ? key : renamed.get(key)),
    added: [...added],
  }
}
