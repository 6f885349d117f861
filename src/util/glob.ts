// Only picomatch's compiler: the rest of it would add a tenth to a browser's bundle.
import parse from 'picomatch/lib/parse.js'
import { checkRanges } from './pattern.js'
import { matcherFor, type Glob } from './pattern.js'

/** Globs match dot files, because `defaultIgnores` decides about those. */
export const glob: Glob = (text) => {
  checkRanges(text)
  return matcherFor(text, (parse(text, { dot: true } as object) as { output: string }).output)
}
