import { codeOf, Fault } from '../formats/fault.js'
import { isGone, type Disk } from '../ingest/disk/fileSystem.js'
import { quietly } from '../util/eventually.js'
import { childOf, isAboveRoot, isWindows, nameOf, parentOf, toFull } from '../util/paths.js'
import type { WriteContext } from './context.js'

export const forbidden = (cause: string): Fault => new Fault('FORBIDDEN', cause)

export interface Target {
  /** As it was asked for. */
  readonly path: string
  /** Absolute, with no symlink on the way. */
  readonly real: string
  /** The same from the root. Through a symlink, it differs from `path`. */
  readonly relative: string
}

function realPathOf({ fs }: Disk, full: string): string {
  try {
    return fs.realpathSync(full)
  } catch (thrown) {
    if (!isGone(codeOf(thrown)) || parentOf(full) === full) throw thrown
    if (quietly(() => fs.lstatSync(full)))
      throw forbidden('its path goes through a symlink whose target does not exist.')
    return childOf(realPathOf({ fs, root: '' }, parentOf(full)), nameOf(full))
  }
}

/** A move's error names the file that moves, so a refusal of its new path must say so. */
export function atNewPath<T>(to: string, check: () => T): T {
  try {
    return check()
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown
    throw new Fault(thrown.code, `the new path ${to} is refused, as ${thrown.message}`)
  }
}

/** Windows reads these names as other files, as streams or as devices. */
const MISREAD = /[<>:"|?*]|[. ](?:\/|$)|~\d|\/(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|\/|$)/i

/**
 * Resolves a path through symlinks. With `entry`, a symlink at its end is not followed. Rejects what the store would
 * not load.
 */
export function placeFor(
  { disk, isIgnored, sourceOptionOf }: WriteContext,
  path: string,
  meaning: 'contents' | 'entry',
): Target {
  if (path === '/' || isAboveRoot(path)) throw forbidden('it is not inside the root.')
  if (path.includes('\0') || (isWindows && MISREAD.test(path))) throw forbidden('no file can have that name.')
  if (sourceOptionOf(path)) throw forbidden(`it comes from the option "${sourceOptionOf(path)}".`)
  const top = childOf(disk.fs.realpathSync(toFull(disk.root, '/')), '')
  const full = toFull(disk.root, path)
  const real =
    meaning === 'contents' ? realPathOf(disk, full) : childOf(realPathOf(disk, parentOf(full)), nameOf(full))
  if (!real.startsWith(top)) throw forbidden('a symlink leads out of the root.')
  const relative = real.slice(top.length - 1)
  if (isIgnored(path) || (relative !== path && isIgnored(relative))) throw forbidden('it is ignored.')
  return { path, real, relative }
}

export const placeToMoveTo = (context: WriteContext, to: string): Target =>
  atNewPath(to, () => placeFor(context, to, 'entry'))
