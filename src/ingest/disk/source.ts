import { pastLimit, type Limits } from '../../formats/limits.js'
import type { Source } from '../../formats/plugin.js'
import { decode, isPlainUtf8, tidy } from '../../formats/text/decode.js'
import type { FilePath, FileStats } from '../../store/types.js'
import type { Disk } from './fileSystem.js'
import { readFault } from './readFault.js'

type Reads = Pick<Disk, 'fs' | 'readUtf8'>

/** A file on the disk. Plugins may take `text` and `bytes` off it, so they are bound. */
export class DiskSource implements Source {
  /** True when the file was empty at its `stat`, or at its reading a moment later. */
  isEmpty: boolean
  #disk: Reads
  #text: string | undefined

  constructor(
    disk: Reads,
    readonly path: FilePath,
    readonly stats: FileStats,
    readonly limits: Limits,
  ) {
    this.#disk = disk
    this.isEmpty = stats.size === 0
  }

  text = (): string => {
    if (this.#text !== undefined) return this.#text
    const quick = this.#read(this.stats.size, () => this.#disk.readUtf8?.(this.path.full))
    this.#text = quick !== undefined && isPlainUtf8(quick) ? tidy(quick) : decode(this.bytes())
    this.isEmpty ||= this.#text === ''
    return this.#text
  }

  bytes = (start?: number, end?: number): Uint8Array => {
    const { fs } = this.#disk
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
