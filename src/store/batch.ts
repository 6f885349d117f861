import { enableMapSet, Immer } from 'immer'
import type { Files, RecordChange } from './types.js'

enableMapSet()
const immer = new Immer({ autoFreeze: true })

/** The next frozen Map; for an empty batch, the same one. */
export const applyBatch = (files: Files, batch: readonly RecordChange[]): Files =>
  immer.produce(files as Map<string, unknown>, (draft) => {
    for (const { before, after } of batch) {
      if (after) draft.set(after.path.full, after)
      else draft.delete(before!.path.full)
    }
  }) as Files
