import picomatch from 'picomatch/posix.js'
import type { Glob } from './pattern.js'

/** Dot entries are the business of `defaultIgnores`, so globs match them. */
export const glob: Glob = (text) => picomatch(text, { dot: true })
