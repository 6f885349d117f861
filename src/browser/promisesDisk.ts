import { codeOf, Fault } from '../formats/fault.js'
import { isGone } from '../ingest/disk/fileSystem.js'
import { quietly } from '../util/eventually.js'
import { childOf, OWN_PREFIX, parentOf, toFull } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { toError } from '../util/values.js'
import type { AsyncDisk, Kind } from './asyncDisk.js'

/** An `fs` with promises, such as lightning-fs's `promises`. */
export type PromisesFs = Record<
  'readdir' | 'lstat' | 'readFile' | 'writeFile' | 'rename' | 'mkdir' | 'rmdir' | 'unlink',
  (...args: Untyped[]) => Promise<Untyped>
>

function toFault(thrown: unknown): never {
  if (toError(thrown).name === 'QuotaExceededError') throw new Fault('ENOSPC', "this site's quota is full.")
  const code = typeof codeOf(thrown) === 'string' ? codeOf(thrown)! : 'EIO'
  throw new Fault(
    code,
    code === 'ENOTEMPTY'
      ? 'its folder holds something else, such as a symlink.'
      : `the file system refused (${code}).`,
  )
}

export function promisesDisk(fs: PromisesFs & { flush?(): Promise<unknown> }, root: string): AsyncDisk {
  const full = (path: string): string => toFull(root, path)
  const lstat = (path: string): Promise<Untyped> =>
    fs.lstat(full(path)).catch((thrown: unknown) => (isGone(codeOf(thrown)) ? undefined : toFault(thrown)))
  const kindOf = (stats: Untyped): Kind | undefined =>
    stats?.isDirectory() ? 'folder' : stats?.isFile() ? 'file' : undefined
  return {
    root,
    async list(folder) {
      const names: string[] = await fs.readdir(full(folder)).catch(toFault)
      const kinds = await Promise.all(names.map(async (name) => kindOf(await lstat(childOf(folder, name)))))
      return names.flatMap((name, i): [string, Kind][] => (kinds[i] ? [[name, kinds[i]]] : []))
    },
    async kindAt(path) {
      const stats = await lstat(path)
      if (stats && !kindOf(stats) && path !== '/')
        throw new Fault('FORBIDDEN', 'it is a symlink, which is not followed here.')
      return path === '/' ? 'folder' : kindOf(stats)
    },
    async open(file) {
      const stats = await fs.lstat(full(file)).catch(toFault)
      const arrayBuffer = async (): Promise<ArrayBuffer> =>
        new Uint8Array(await fs.readFile(full(file)).catch(toFault)).buffer
      return { size: stats.size, lastModified: stats.mtimeMs, arrayBuffer }
    },
    // `writeFile` may empty the file first.
    async write(file, bytes) {
      const temporary = full(
        childOf(parentOf(file), `${OWN_PREFIX}${Math.random().toString(36).slice(2)}.tmp`),
      )
      try {
        await fs.writeFile(temporary, bytes, { mode: ((await lstat(file))?.mode ?? 0o666) & 0o777 })
        await fs.rename(temporary, full(file))
      } catch (thrown) {
        await quietly(() => fs.unlink(temporary))
        toFault(thrown)
      }
    },
    moveFile: (from, to) => fs.rename(full(from), full(to)).catch(toFault),
    makeFolder: (folder) => fs.mkdir(full(folder)).catch(toFault),
    remove: async (path) =>
      ((await lstat(path))?.isDirectory() ? fs.rmdir(full(path)) : fs.unlink(full(path))).catch(toFault),
    flush: async () => fs.flush?.(),
  }
}
