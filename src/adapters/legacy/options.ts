import fs from 'node:fs'
import upath from 'upath'
import { resolvePath } from '../../ingest/node/host.js'
import type { Options } from '../../ingest/options.js'
import { glob } from '../../util/glob.js'

type Ignored = string | RegExp | ((path: string, stats?: fs.Stats) => unknown)

/** The options of chokidar 1, as contexter and tree-hugger passed them on. */
export interface LegacyOptions {
  /** Globs, paths, RegExps or functions, as in chokidar 1. */
  ignored?: Ignored | readonly Ignored[]
  /** The folder in which relative paths start. */
  cwd?: string
  [option: string]: unknown
}

/** chokidar 1 ignored nothing by itself, and tested a path with the folder in front of it, as that was spelled. */
export function fromLegacyOptions(
  dir: string,
  legacy: LegacyOptions = {},
): { root: string; options: Options } {
  const { ignored = [], cwd, ignoreInitial: _ignoreInitial, ...chokidar } = legacy
  if (typeof dir !== 'string' || dir === '') throw new TypeError('The folder to watch must be a path.')
  const from = (path: string): string => resolvePath(cwd && !upath.isAbsolute(path) ? `${cwd}/${path}` : path)
  const root = from(dir)
  const spelled = cwd ? root : upath.normalize(dir).replace(/\/$/, '')

  function toTest(one: unknown): (path: string, full: string) => unknown {
    if (one instanceof RegExp) return (path) => path.search(one) >= 0
    if (typeof one === 'function') {
      return (path, full) =>
        one(path, one.length > 1 ? fs.lstatSync(full, { throwIfNoEntry: false }) : undefined)
    }
    if (typeof one !== 'string')
      throw new TypeError('The option "ignored" takes globs, paths, RegExps and functions.')
    const matches = glob(one.replace(/^\.\//, ''))
    const exact = from(one)
    return (path, full) =>
      full === exact || matches(path) || matches(full) || (cwd && matches(upath.relative(from('.'), full)))
  }
  const all = ([ignored || []] as unknown[]).flat(Infinity)
  const isException = (one: unknown): one is string => typeof one === 'string' && one.startsWith('!')
  const tests = all.filter((one) => !isException(one)).map(toTest)
  const exceptions = all.filter(isException).map((one) => toTest(one.slice(1)))
  function ignores(relative: string): boolean {
    const passes = (test: ReturnType<typeof toTest>): unknown =>
      test(spelled === '.' ? relative.slice(1) : spelled + relative, root + relative)
    return tests.some(passes) && !exceptions.some(passes)
  }
  return { root, options: { defaultIgnores: false, chokidar, ...(tests.length > 0 && { ignored: ignores }) } }
}
