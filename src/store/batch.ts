import { enableMapSet, Immer } from 'immer'
import type { FileRecord, Files } from './types.js'

enableMapSet()
const immer = new Immer({ autoFreeze: true })

/** One path's record before and after. At least one of them exists. */
export interface RecordChange {
  readonly before: FileRecord | undefined
  readonly after: FileRecord | undefined
}

/** The next frozen Map; for an empty batch, the same one. */
export const applyBatch = (files: Files, batch: readonly RecordChange[]): Files =>
  immer.produce(files as Map<string, unknown>, (draft) => {
    for (const { before, after } of batch) {
      if (after) draft.set(after.path.full, after)
      else draft.delete(before!.path.full)
    }
  }) as Files
