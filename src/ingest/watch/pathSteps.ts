import { childOf } from '../../util/paths.js'
import type { FileSystem } from '../disk/fileSystem.js'

const MAX_HOPS = 40

/** `/`, `C:/` or `//server/share/`; empty for a relative path. */
const topOf = (path: string): string => /^(?:[a-z]:\/|\/\/[^/]+\/[^/]+\/?|\/)?/i.exec(path)![0]

/**
 * Resolves a path as the system does, and calls `step` before each name is looked up in a real folder.
 * A change to any of these steps can change what the path leads to.
 */
export function forEachStep(
  fs: FileSystem,
  from: string,
  path: string,
  step: (folder: string, name: string) => void,
): void {
  let folder = from
  const names: string[] = []
  function turnTo(target: string): void {
    folder = topOf(target) || folder
    names.unshift(...target.slice(topOf(target).length).split('/'))
  }

  turnTo(path)
  for (let hops = 0; names.length > 0 && hops < MAX_HOPS;) {
    const name = names.shift()!
    if (name === '..') folder = folder.slice(0, Math.max(topOf(folder).length, folder.lastIndexOf('/')))
    if (name === '' || name === '.' || name === '..') continue
    step(folder, name)
    const next = childOf(folder, name)
    try {
      if (fs.lstatSync(next).isSymbolicLink()) {
        hops++
        turnTo(fs.readlinkSync(next))
      } else folder = next
    } catch {
      return // The rest of the path does not exist. The watch on this step tells when it does.
    }
  }
}
