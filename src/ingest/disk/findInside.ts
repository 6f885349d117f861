import type { FileBytes } from '../../api/feed.js'
import { childOf, toFull } from '../../util/paths.js'
import { isSameStamp, msUntilTrusted, type Disk, type FileSystem, type Stamp } from './fileSystem.js'

const CHUNK_BYTES = 64 * 1024

function* readChunks(
  fs: FileSystem,
  real: string,
  stamp: Stamp,
  start: number,
  end: number,
): Generator<Uint8Array> {
  const changed = (): Error => new Error('The file changed while it was being read.')
  const fd = fs.openSync(real, 'r')
  try {
    if (!isSameStamp(fs.lstatSync(real), stamp)) throw changed()
    for (let at = start; at < end;) {
      const chunk = new Uint8Array(Math.min(CHUNK_BYTES, end - at))
      const length = fs.readSync(fd, chunk, 0, chunk.length, at)
      if (length === 0) throw changed()
      at += length
      yield chunk.subarray(0, length)
    }
  } finally {
    fs.closeSync(fd)
  }
}

/** A regular file, unless it now lies outside the root, behind a symlink. */
export async function findInside({ fs, root }: Disk, relative: string): Promise<FileBytes | undefined> {
  try {
    const full = toFull(root, relative)
    const wait = msUntilTrusted(fs.statSync(full))
    if (wait > 0) await new Promise((resolve) => setTimeout(resolve, Math.min(wait, 2000)))
    const real = fs.realpathSync(full)
    const stats = fs.statSync(real)
    if (!real.startsWith(childOf(fs.realpathSync(toFull(root, '/')), '')) || !stats.isFile()) return undefined
    const { ino, size, mtimeMs, ctimeMs } = stats
    const tag = [ino, size, mtimeMs, ctimeMs].map((part) => part.toString(36)).join('-')
    return { size, tag, chunks: (start, end) => readChunks(fs, real, stats, start, end) }
  } catch {
    return undefined
  }
}
