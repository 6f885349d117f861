import { aFunction, aString, checkOptions, type Rule } from '../util/checkOptions.js'
import type { Eventually } from '../util/eventually.js'
import { isAboveRoot, toRelative } from '../util/paths.js'

/**
 * A source's values by name, such as `'tea.json'`. Text, bytes and a `Blob` are parsed like a file of that name.
 * An `Error` becomes that record's error. Any other value is a datafile's `data`.
 */
export type SourceValues = Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown>

/** What a source's `load` is given. */
export interface LoadContext {
  /** Aborts when the store closes, or when the call has taken too long. */
  readonly signal: AbortSignal
  /** Gives a warning to the next value of this name. */
  warn(name: string, message: string): void
}

/** What a source's `watch` is given. Calls of `set` and `remove` in one tick are one commit. */
export interface WatchContext extends Pick<LoadContext, 'warn'> {
  /** Aborts when the store closes. */
  readonly signal: AbortSignal
  /** Adds or replaces one record. */
  set(name: string, value: unknown): void
  /** Removes one record. */
  remove(name: string): void
  /** Runs `load` again, and resolves when the store shows its result. It never rejects. */
  reload(): Promise<void>
}

/** Records that come from elsewhere than the disk, such as a database. */
export interface RecordSource {
  /** The folder in which its records appear. It may be `'/'`. */
  readonly path: string
  /** Gives all of its values. It runs at the start, and at each `refresh()`. */
  load(context: LoadContext): Eventually<SourceValues>
  /** Pushes changes to a store that watches. It runs before the first `load`, and may return a function that stops it. */
  watch?(context: WatchContext): Eventually<(() => unknown) | void>
  /**
   * How long `load` and `watch` may take, in milliseconds.
   * @default the option `limits.parseMs`
   */
  readonly timeoutMs?: number
}

const rules = {
  path: aString,
  load: aFunction,
  watch: aFunction,
  timeoutMs: ['a number of milliseconds', (value) => typeof value === 'number' && value > 0],
} satisfies Record<keyof RecordSource, Rule>

export function checkSource(source: RecordSource, option: string): RecordSource {
  checkOptions(source, rules, option)
  if (!source.path || !source.load) throw new TypeError(`The option "${option}" needs a "path" and a "load".`)
  if (isAboveRoot(toRelative(source.path)))
    throw new TypeError(`The option "${option}.path" must be inside the root.`)
  return source
}

/**
 * Checks a source for the option `sources`, and gives it its type.
 * @example defineSource({ path: '/products', load: () => ({ 'tea.json': { price: 2 } }) })
 */
export const defineSource = (source: RecordSource): RecordSource => checkSource(source, 'source')
