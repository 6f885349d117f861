import { enableMapSet, freeze, Immer } from 'immer'
import type { FileRecord, Files } from './types.js'

enableMapSet()
const immer = new Immer({ autoFreeze: true })

/** One path's record before and after. At least one of them exists. */
export interface Change {
  readonly before: FileRecord | undefined
  readonly after: FileRecord | undefined
}

/** A draft notes each key in a second Map, which doubles the cost of a scan's commit. */
const MOST_DRAFTED = 1000

/** The next frozen Map; for an empty batch, the same one. */
export function applyBatch(files: Files, batch: readonly Change[]): Files {
  function apply(target: Map<string, unknown>): Map<string, unknown> {
    for (const { before, after } of batch) {
      if (after) target.set(after.path.full, after)
      else target.delete(before!.path.full)
    }
    return target
  }
  if (batch.length > MOST_DRAFTED) return freeze(apply(new Map(files))) as Files
  return immer.produce(files as Map<string, unknown>, apply) as Files
}
