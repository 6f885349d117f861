import { toMatcher, type Glob } from '../../util/pattern.js'
import type { Options } from '../options.js'

/** Returns the first entry whose glob matches a path. */
export function byGlob<T>(
  table: Readonly<Record<string, T>>,
  glob: Glob,
): (relative: string) => [glob: string, value: T] | undefined {
  const compiled = Object.entries(table).map((entry) => ({ entry, matches: toMatcher(entry[0], glob) }))
  return (relative) => compiled.find(({ matches }) => matches(relative))?.entry
}

export function encodingFinder(
  encoding: Options['encoding'],
  glob: Glob,
): (relative: string) => string | undefined {
  if (typeof encoding !== 'object') return () => encoding
  const find = byGlob(encoding, glob)
  return (relative) => find(relative)?.[1]
}
