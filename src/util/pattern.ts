import type { Rule } from './checkOptions.js'
import { isWindows, toNfc } from './paths.js'

type OnePattern = string | RegExp | ((relative: string) => unknown)

/** Globs match from the root. RegExps and functions see `path.relative`. In a list, `!glob` takes files out. */
export type Pattern = OnePattern | readonly OnePattern[]

export type Matcher = (relative: string) => boolean

/** Compiles a glob. It is handed in, so that a store without globs does not load the library. */
export type Glob = (glob: string) => (path: string) => boolean

/** Glob libraries disagree about any range but one of single characters. */
export function checkRanges(text: string): void {
  if (/(?<!\\)\{(?!\w\.\.\w\})[^{}/]*\.\./.test(text))
    throw new TypeError(`The glob "${text}" may only have ranges of one character, such as {1..9}.`)
}

/** Matches by a compiled glob. A name such as `[id].md` also matches itself. */
export function matcherFor(text: string, source: string): ReturnType<Glob> {
  try {
    const expression = new RegExp(`^(?:${source})$`, 's')
    return (path) => path === text || expression.test(path)
  } catch {
    // With a brace left open it is no glob, but it may be a name.
    return (path) => path === text
  }
}

export const isPattern = (value: unknown): value is Pattern =>
  [value]
    .flat()
    .every(
      (one) => (typeof one === 'string' && one !== '') || typeof one === 'function' || one instanceof RegExp,
    )

export const aPattern: Rule = ['a glob, a RegExp, a function or an array of them', isPattern]

export function toMatcher(pattern: Pattern, glob: Glob): Matcher {
  const wanted: Matcher[] = []
  const unwanted: Matcher[] = []
  for (const one of [pattern].flat()) {
    if (typeof one === 'function') wanted.push((relative) => Boolean(one(relative)))
    // `search` ignores the `lastIndex` that makes `test` stateful on a /g expression.
    else if (one instanceof RegExp)
      wanted.push((relative) =>
        [relative, toNfc(relative), relative.normalize('NFD')].some((form) => form.search(one) >= 0),
      )
    else if (/^!(?!\()/.test(one)) unwanted.push(globMatcher(one.slice(1), glob))
    else wanted.push(globMatcher(one, glob))
  }
  if (wanted.length === 0 && unwanted.length > 0) wanted.push(() => true)
  return (relative) => wanted.some((test) => test(relative)) && !unwanted.some((test) => test(relative))
}

/**
 * On Windows a backslash separates names, unless it escapes a character that is special in a glob and allowed in a
 * name. `app\[id].md` could mean either, and matches both ways.
 */
const readingsOf = (text: string): string[] =>
  isWindows ? [text.replaceAll('\\', '/'), text.replace(/\\(?![[\]{}()!+@.,^$])/g, '/')] : [text]

/** A segment such as `(site)` or `[...slug]` can be a pattern or a literal folder name. Returns every combination. */
function withNames(text: string): string[] {
  let mixtures = ['']
  for (const part of text.split(/(?=\/)/)) {
    const name =
      part.includes('\\') || mixtures.length > 32
        ? part
        : part.replace(/[()[\]{}]/g, '\\$&').replace(/[+@!](?=\\)/g, '\\$&')
    mixtures = mixtures.flatMap((start) => (name === part ? start + part : [start + part, start + name]))
  }
  return mixtures
}

function globMatcher(text: string, glob: Glob): Matcher {
  const tests = [...new Set(readingsOf(toNfc(text)).flatMap(withNames))].map((one) =>
    glob(one.replace(/^\.?\/+/, '').replace(/\/+$/, '/**') || '**'),
  )
  return (relative) => tests.some((test) => test(toNfc(relative).slice(1)))
}

/** A glob without a star may name a folder, and then stands for all that is in it too. */
export const orFolder = (glob: string): string[] => (/\*|\/$/.test(glob) ? [glob] : [glob, `${glob}/**`])
