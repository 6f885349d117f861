import { createDraft, current, original } from 'immer'
import type { FileValue, Recipe } from '../types.js'
import { isPlain } from '../values.js'
import { toWritable } from './toWritable.js'

/** What a recipe makes of a file. It edits its draft, or returns another value without touching it. */
export async function applyRecipe(file: FileValue, recipe: Recipe, path: string): Promise<FileValue> {
  const draft = createDraft(file)
  const result = await recipe(draft as Required<FileValue>)
  const edited = current(draft)
  const isReplaced = edited === original(draft) && isPlain(result) && result !== draft && 'data' in result
  return toWritable(isReplaced ? result : edited, path)
}
