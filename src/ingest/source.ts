import type { FilePath, FileStats } from '../store/types.js'
import { readFault } from './fault.js'
import type { Host } from './host.js'
import { pastLimit, type Limits } from './limits.js'
import type { Source } from './plugin.js'
import { decode, isPlainUtf8, tidy } from './text/decode.js'

type Disk = Pick<Host, 'fs' | 'readUtf8'>

/** A file on the host's disk. Plugins may take `text` and `bytes` off it, so they are bound. */
export class DiskSource implements Source {
  /** True when the file was empty at its `stat`, or at its reading a moment later. */
  isEmpty: boolean
  #host: Disk
  #text: string | undefined

  constructor(
    host: Disk,
    readonly path: FilePath,
    readonly stats: FileStats,
    readonly limits: Limits,
  ) {
    this.#host = host
    this.isEmpty = stats.size === 0
  }

  text = (): string => {
    if (this.#text !== undefined) return this.#text
    const quick = this.#read(this.stats.size, () => this.#host.readUtf8?.(this.path.full))
    this.#text = quick !== undefined && isPlainUtf8(quick) ? tidy(quick) : decode(this.bytes())
    this.isEmpty ||= this.#text === ''
    return this.#text
  }

  bytes = (start?: number, end?: number): Uint8Array => {
    const { fs } = this.#host
    const { size } = this.stats
    if (start === undefined && end === undefined)
      return this.#read(size, () => fs.readFileSync(this.path.full))
    const from = Math.max(0, start ?? 0)
    const length = Math.max(0, Math.min(end ?? size, size) - from)
    return this.#read(length, () => {
      const bytes = new Uint8Array(length)
      const fd = fs.openSync(this.path.full, 'r')
      try {
        return length === 0 ? bytes : bytes.subarray(0, fs.readSync(fd, bytes, 0, length, from))
      } finally {
        fs.closeSync(fd)
      }
    })
  }

  #read<T>(length: number, read: () => T): T {
    if (length > this.limits.fileBytes) throw pastLimit(this.limits, 'fileBytes')
    try {
      return read()
    } catch (thrown) {
      throw readFault(thrown)
    }
  }
}
