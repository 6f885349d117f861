import { createDraft, current, isDraft } from 'immer'
import type { Problem } from '../store/types.js'
import type { FileValue, Recipe } from './types.js'
import { isPlain, seal, toError } from '../util/values.js'
import { FILE_PARTS, isFileValue, toWritable } from './toWritable.js'
import { Tracer, type Trace } from './trace.js'

/** What a recipe made of a file. */
export interface Edited {
  readonly file: FileValue
  readonly trace?: Trace | undefined
  readonly warnings: readonly Problem[]
}

const IGNORED_RESULT = 'Nothing was changed. To replace the data, return ({ data: { ...data, key } })'

/** The caller still gets its own error, so that `instanceof` and `code` work. */
function withPath(thrown: unknown, path: string): Error {
  const error = toError(thrown)
  const message = `Cannot change ${path}: ${error.message.replace(/^Cannot change \/.*?: /, '')}`
  // A DOMException has a getter for its message, and a frozen error takes none.
  if (!Reflect.defineProperty(error, 'message', { value: message, writable: true, configurable: true }))
    return new Error(message, { cause: thrown })
  if (!('path' in error)) Reflect.set(error, 'path', path)
  return error
}

/** What a recipe has set on the file itself, having taken it for the data. */
const strayFields = (file: FileValue, path: string): Problem[] =>
  Object.keys(file)
    .filter((key) => !(FILE_PARTS as readonly string[]).includes(key))
    .map((key) => ({
      path,
      code: 'RECIPE',
      message: `"${key}" was not written. A recipe gets the whole file: ({ data }) => { data.${key} = … }`,
    }))

/** Runs a recipe. It edits its draft, or returns the parts of the file to replace, or both. */
export async function applyRecipe(file: FileValue, recipe: Recipe, path: string): Promise<Edited> {
  // immer copies whatever is not frozen.
  seal(file)
  const draft = createDraft(file)
  const tracer = new Tracer()
  let result: unknown
  try {
    result = await recipe(tracer.wrap(draft) as Required<FileValue>)
  } catch (thrown) {
    throw withPath(thrown, path)
  }

  // An arrow function returns its last assignment, which is then a part of the draft.
  const warnings: Problem[] = []
  if (isPlain(result) && !isDraft(result) && !tracer.finish(draft, current(draft)).added.has(result)) {
    if (isFileValue(result)) {
      for (const part of FILE_PARTS) if (result[part] !== undefined) draft[part] = result[part]
    } else if (current(draft) === file && Object.keys(result).length > 0) {
      warnings.push({ path, code: 'RECIPE', message: IGNORED_RESULT })
    }
  }
  const edited = current(draft)
  if (process.env.NODE_ENV !== 'production') warnings.push(...strayFields(edited, path))
  return { file: toWritable(edited, path), trace: tracer.finish(draft, edited).trace, warnings }
}
