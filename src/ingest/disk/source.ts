import { Fault } from '../../formats/fault.js'
import { ALWAYS_FITS, ensureRoom } from '../../formats/heap.js'
import { pastLimit, type Limits } from '../../formats/limits.js'
import type { Source } from '../../formats/plugin.js'
import { decode, isPlainUtf8, tidy } from '../../formats/text/decode.js'
import { latin1 } from '../../formats/text/decodeAs.js'
import type { FileError, FileStats } from '../../store/types.js'
import { isPending, lazy } from '../../util/eventually.js'
import type { FilePath } from '../../util/paths.js'
import type { Disk } from './fileSystem.js'
import { readFault } from './readFault.js'

type Reads = Pick<Disk, 'fs' | 'readUtf8'>

export const loadGuesser = lazy(
  async () => (await import('../../formats/text/guessEncoding.js')).guessEncoding,
)

const LFS_POINTER = 'version https://git-lfs.github.com/spec/v1'
const LONGEST_POINTER = 1024

function refusePointer(start: string): void {
  if (start.startsWith(LFS_POINTER))
    throw new Fault('LFS', 'This is a Git LFS pointer, and not the file itself. Run: git lfs pull')
}

/** A file on the disk. Plugins may take `text` and `bytes` off it, so they are bound. */
export class DiskSource implements Source {
  /** True when the file was empty at its `stat`, or at its reading a moment later. */
  isEmpty: boolean
  /** Set if `text` had to infer the encoding. */
  warning: FileError | undefined
  #wait: PromiseLike<unknown> | undefined
  #disk: Reads
  #text: string | undefined

  constructor(
    disk: Reads,
    readonly path: FilePath,
    readonly stats: FileStats,
    readonly limits: Limits,
    readonly encoding: string | undefined,
  ) {
    this.#disk = disk
    this.isEmpty = stats.size === 0
  }

  text = (): string => {
    if (this.#text !== undefined) return this.#text
    if (this.stats.size > ALWAYS_FITS && this.stats.size <= this.limits.fileBytes)
      ensureRoom(this.stats.size * 2)
    const quick = this.#read(this.stats.size, () => this.#disk.readUtf8?.(this.path.full))
    const text = tidy(quick !== undefined && isPlainUtf8(quick) ? quick : this.#decode())
    if (text.length < LONGEST_POINTER) refusePointer(text)
    this.#text = text
    this.isEmpty ||= this.#text === ''
    return this.#text
  }

  bytes = (start?: number, end?: number): Uint8Array => {
    const bytes = this.#bytes(start, end)
    if (!start && this.stats.size < LONGEST_POINTER)
      refusePointer(latin1(bytes.subarray(0, LFS_POINTER.length)))
    return bytes
  }

  /** If `text` failed because the encoding detector was not loaded: a promise after which it will work. */
  takeWait(): PromiseLike<unknown> | undefined {
    const wait = this.#wait
    this.#wait = undefined
    return wait
  }

  #decode(): string {
    const { text, warning } = decode(this.#bytes(), this.encoding, (bytes) => {
      const guess = loadGuesser()
      if (!isPending(guess)) return guess(bytes)
      this.#wait = guess
      throw new Error('The encoding detector is still loading.')
    })
    this.warning = warning
    return text
  }

  #bytes(start?: number, end?: number): Uint8Array {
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

/** Bytes that are on no disk, as a plugin reads them. */
export function sourceInMemory(
  path: FilePath,
  bytes: Uint8Array,
  limits: Limits,
  encoding: string | undefined,
): DiskSource {
  const fs = {
    readFileSync: () => bytes,
    openSync: () => 0,
    closeSync() {},
    readSync: (_fd: number, into: Uint8Array, _at: number, length: number, from: number) => (
      into.set(bytes.subarray(from, from + length)),
      length
    ),
  }
  const stats = Object.freeze({ size: bytes.length, mtimeMs: Date.now(), birthtimeMs: Date.now() })
  return new DiskSource({ fs: fs as unknown as Disk['fs'] }, path, stats, limits, encoding)
}
