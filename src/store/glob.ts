// Only picomatch's compiler: the rest of it would add a tenth to a browser's bundle.
import parse from 'picomatch/lib/parse.js'
import type { Glob } from './pattern.js'

/** Dot entries are the business of `defaultIgnores`, so globs match them. A name such as `[id].md` matches itself. */
export const glob: Glob = (text) => {
  const { output } = parse(text, { dot: true } as object) as { output: string }
  try {
    const expression = new RegExp(`^(?:${output})$`, 's')
    return (path) => path === text || expression.test(path)
  } catch {
    // With a brace left open it is no glob, but it may be a name.
    return (path) => path === text
  }
}
