import type { FileRecord, RecordChange } from '../store/types.js'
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
export function patchSorted(
  list: List,
  changes: readonly RecordChange[],
  belongs: (record: FileRecord) => boolean,
  compare = byPath,
): List {
  const removed = new Set<FileRecord>()
  const added: FileRecord[] = []
  const replaced: [FileRecord, FileRecord][] = []
  for (const { before, after } of changes) {
    const [old, fresh] = [before && belongs(before) && before, after && belongs(after) && after]
    if (old && fresh && compare(old, fresh) === 0) replaced.push([old, fresh])
    else {
      if (old) removed.add(old)
      if (fresh) added.push(fresh)
    }
  }
  if (removed.size + added.length + replaced.length === 0) return list

  // Copying is the main cost, and on a frozen array only spreading is fast.
  let next = [...list]
  for (const [old, fresh] of replaced) next[positionIn(next, old, compare)] = fresh
  if (removed.size > FEW) next = next.filter((record) => !removed.has(record))
  else for (const record of removed) next.splice(positionIn(next, record, compare), 1)
  if (added.length > FEW) next = next.concat(added).sort(compare)
  else for (const record of added) next.splice(positionIn(next, record, compare), 0, record)
  return Object.freeze(next)
}

/** Where a record is in a sorted list, or where it belongs. */
export function positionIn(list: List, record: FileRecord, compare = byPath): number {
  let low = 0
  for (let high = list.length; low < high;) {
    const middle = (low + high) >>> 1
    if (compare(list[middle]!, record) < 0) low = middle + 1
    else high = middle
  }
  return low
}
