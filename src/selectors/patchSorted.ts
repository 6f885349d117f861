import type { FileRecord } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'

export type List = readonly FileRecord[]

export const EMPTY: readonly never[] = Object.freeze([])

export const byPath = (a: FileRecord, b: FileRecord): number => naturalOrder(a.path.relative, b.path.relative)

/** For up to this many records, moving memory for each beats a pass over the list. */
const FEW = 32

/**
 * Applies changes to a sorted list of the records that pass `belongs`, without sorting it again.
 * Returns the same list when none of them concerns it.
 */
export function patchSorted<T extends object = FileRecord>(
  list: readonly T[],
  changes: readonly { readonly before: T | undefined; readonly after: T | undefined }[],
  belongs: (record: T) => boolean,
  compare = byPath as unknown as (a: T, b: T) => number,
): readonly T[] {
  const removed = new Set<T>()
  const added: T[] = []
  let next: T[] | undefined
  for (const { before, after } of changes) {
    const old = before && belongs(before) && before
    const fresh = after && belongs(after) && after
    // Copying is the main cost, and on a frozen array only spreading is fast.
    if (old || fresh) next ??= [...list]
    if (old && fresh && compare(old, fresh) === 0) next![positionIn(next!, old, compare)] = fresh
    else {
      if (old) removed.add(old)
      if (fresh) added.push(fresh)
    }
  }
  if (!next) return list
  if (removed.size > FEW) next = next.filter((record) => !removed.has(record))
  else for (const record of removed) next.splice(positionIn(next, record, compare), 1)
  if (added.length > Math.min(FEW, next.length)) next = next.concat(added).sort(compare)
  else for (const record of added) next.splice(positionIn(next, record, compare), 0, record)
  return Object.freeze(next)
}

/** Where a record is in a sorted list, or where it belongs. */
export function positionIn<T>(list: readonly T[], record: T, compare: (a: T, b: T) => number): number {
  let low = 0
  for (let high = list.length; low < high;) {
    const middle = (low + high) >>> 1
    if (compare(list[middle]!, record) < 0) low = middle + 1
    else high = middle
  }
  return low
}
