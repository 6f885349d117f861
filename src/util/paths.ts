/** Where a record lives. Every part uses forward slashes. */
export interface FilePath {
  /** From the root, with a leading slash: the portable identity. The root itself is `'/'`. */
  readonly relative: string
  /** The path of its folder, such as `/posts`. */
  readonly dir: string
  /** Its name with the extension, such as `a.md`. */
  readonly base: string
  /** Its extension with the dot, such as `.md`. */
  readonly ext: string
  /** Its name without the extension. */
  readonly name: string
  /** Absolute, and the key in `state.files`. In a mirror or a snapshot it equals `relative`. */
  readonly full: string
}

/** In a browser it is false, on any system: there, paths come from a server or from an `fs` of its own. */
export const isWindows = globalThis.process?.platform === 'win32'

const NEEDS_TIDYING = /\/\/|\/\.\.?(?:\/|$)|.\/$/

/** Any spelling of a path from the root, as `path.relative` has it. A path that leaves the root matches no record. */
export function toRelative(path: string): string {
  if (typeof path !== 'string' && process.env.NODE_ENV !== 'production')
    throw new TypeError(`A path must be a string, but got ${typeof path}.`)
  const slashed = isWindows ? path.replaceAll('\\', '/') : path
  const rooted = slashed.startsWith('/') ? slashed : `/${slashed}`
  if (!NEEDS_TIDYING.test(rooted)) return rooted
  const segments: string[] = []
  for (const segment of rooted.split('/')) {
    if (segment === '..' && segments.length > 0 && segments.at(-1) !== '..') segments.pop()
    else if (segment !== '' && segment !== '.') segments.push(segment)
  }
  return `/${segments.join('/')}`
}

/** `root` has no trailing slash, so it is empty for a mirror and for `/`. A bare `E:` would mean that drive's working directory. */
export const toFull = (root: string, relative: string): string =>
  relative === '/' && !/^(?:[a-z]:)?$/i.test(root) ? root : root + relative

export const parentOf = (relative: string): string => relative.slice(0, relative.lastIndexOf('/')) || '/'

export const childOf = (folder: string, name: string): string =>
  folder.endsWith('/') ? folder + name : `${folder}/${name}`

export const nameOf = (relative: string): string => relative.slice(relative.lastIndexOf('/') + 1)

/** A caller that has `dir` and `base` passes them: the files of a folder then share one string, hashed once. */
export function describePath(
  root: string,
  relative: string,
  dir = parentOf(relative),
  base = nameOf(relative),
): FilePath {
  const dot = base.lastIndexOf('.')
  return Object.freeze({
    relative,
    dir,
    base,
    ext: dot > 0 ? base.slice(dot) : '',
    name: dot > 0 ? base.slice(0, dot) : base,
    full: toFull(root, relative),
  })
}

const NOT_ASCII = /[^ -~]/

/** One spelling for comparing names. A Mac may store `è` as `e` and an accent, where a keyboard types one character. */
export const toNfc = (text: string): string => (NOT_ASCII.test(text) ? text.normalize() : text)

/** A path with each name in the Unicode form in which it exists. */
export function respell(relative: string, exists: (relative: string) => unknown): string {
  if (!NOT_ASCII.test(relative) || exists(relative)) return relative
  return relative
    .replace(/^\//, '')
    .split('/')
    .reduce((folder, name) => {
      const spellings = [name, name.normalize(), name.normalize('NFD')].map((one) => childOf(folder, one))
      return spellings.find(exists) ?? spellings[0]!
    }, '/')
}

/** Whether a result of `toRelative` has left the root. */
export const isAboveRoot = (relative: string): boolean => `${relative}/`.startsWith('/../')

/** How the names of our own temporary and lock files start. No option lets those into a store. */
export const OWN_PREFIX = '.contexter-store~'

export const isAtOrBelow = (relative: string, folder: string): boolean =>
  relative === folder || relative.startsWith(childOf(folder, ''))

export const encodePath = (relative: string): string => relative.split('/').map(encodeURIComponent).join('/')

/** Whether a path is in a repository's own folder, under any name that a file system takes for it. */
export const isInGit = (relative: string): boolean =>
  /\/(?:\.git[. ]*|git~\d)(?:\/|$)/i.test(relative.replace(/\p{Cf}/gu, ''))
