import type { FileRecord, RecordChange } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'

export type List = readonly FileRecord[]

export const EMPTY: readonly never[] = Object.freeze([])

export const byPath = (a: FileRecord, b: FileRecord): number => naturalOrder(a.path.relative, b.path.relative)

/**
 * Applies changes to a sorted list of the records that pass `belongs`, without sorting it again.
 * Returns the same list when none of them concerns it.
 */
export function patchSorted(
  list: List,
  changes: readonly RecordChange[],
  belongs: (record: FileRecord) => boolean,
  compare = byPath,
): List {
  const removed: FileRecord[] = []
  const added: FileRecord[] = []
  for (const { before, after } of changes) {
    if (before && belongs(before)) removed.push(before)
    if (after && belongs(after)) added.push(after)
  }
  if (removed.length === 0 && added.length === 0) return list

  let kept = [...list]
  if (removed.length === 1 && added.length <= 1) {
    // The common case, one edit, moves memory and no more.
    const at = kept.indexOf(removed[0]!)
    if (added[0] && compare(removed[0]!, added[0]) === 0) kept[at] = added.pop()!
    else kept.splice(at, 1)
  } else if (removed.length > 0) {
    const gone = new Set(removed)
    kept = kept.filter((record) => !gone.has(record))
  }
  return Object.freeze(added.length === 0 ? kept : merge(kept, added.sort(compare), compare))
}

/** Where a record is in a sorted list, or where it belongs. */
export function positionIn(list: List, record: FileRecord, compare = byPath, low = 0): number {
  for (let high = list.length; low < high;) {
    const middle = (low + high) >>> 1
    if (compare(list[middle]!, record) < 0) low = middle + 1
    else high = middle
  }
  return low
}

function merge(kept: FileRecord[], added: FileRecord[], compare: typeof byPath): FileRecord[] {
  if (kept.length === 0) return added
  const merged: FileRecord[] = []
  let next = 0
  for (const record of added) {
    for (const at = positionIn(kept, record, compare, next); next < at;) merged.push(kept[next++]!)
    merged.push(record)
  }
  return merged.concat(kept.slice(next))
}
