import fs from 'node:fs'
import path from 'node:path'
import { temporaryPrefix } from '../ingest/node/writeAtomically.js'

/** The real path, in the disk's own letter case, of something that may not exist yet. */
function realPath(file: string): string {
  const full = path.resolve(file)
  if (fs.existsSync(full)) return fs.realpathSync.native(full)
  return path.dirname(full) === full ? full : path.join(realPath(path.dirname(full)), path.basename(full))
}

/** A pattern for an output file or folder inside the root. It is not input: each write would cause another. */
export function ownOutput(root: string, out: string): (relative: string) => boolean {
  const target = realPath(out)
  const names = [out, target].map((one) => path.basename(one).toLowerCase())
  const temporary = temporaryPrefix(target).toLowerCase()
  return (relative) => {
    const name = path.basename(relative).toLowerCase()
    if (name.startsWith(temporary)) return true
    return names.includes(name) && path.relative(realPath(path.join(root, relative)), realPath(out)) === ''
  }
}
