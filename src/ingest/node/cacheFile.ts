import fs from 'node:fs'
import { crc32 } from 'node:zlib'
import type { FilePath } from '../../util/paths.js'
import { writeAtomically } from './writeAtomically.js'

/** Some neighbouring files of one folder, whose rows are read, checked and parsed together. */
interface Block {
  /** The first of its names, which are sorted. */
  readonly first: string
  readonly count: number
  readonly at: number
  readonly length: number
  readonly checksum: number
}

/** Rows as JSON text, by folder and name. */
type Folders = Map<string, Map<string, string>>

/** A longer text would be a large object to V8, in memory that it must first get from the system. */
const BLOCK_CHARS = 60_000
/** JSON text has no line end of its own, so a block can be taken apart without parsing it. */
const SEPARATOR = ',\n'

/**
 * The cache file has one JSON row per content file. It starts with a line that has the label, and the index's length
 * and checksum. The index and the blocks follow. A block is an array of names, followed by their rows. Anything that
 * is damaged or has another label is treated as missing.
 */
export class CacheFile<Row> {
  /** The number of rows. */
  size = 0
  #fd: number | undefined
  #index = new Map<string, Block[]>()
  #blocksAt = 0
  #buffer = Buffer.allocUnsafe(2 * BLOCK_CHARS)
  #folder: { dir: string; unread: Block[]; rows: Map<string, Row> } | undefined

  constructor(
    readonly name: string,
    private label: string,
  ) {
    try {
      this.#fd = fs.openSync(name, 'r')
      this.#readIndex()
    } catch {
      this.#index.clear()
    }
  }

  /** Fast when files are requested folder by folder. Each row is returned only once. */
  take({ dir, base }: FilePath): Row | undefined {
    if (this.#folder?.dir !== dir)
      this.#folder = { dir, unread: this.#index.get(dir)?.toReversed() ?? [], rows: new Map() }
    const { unread, rows } = this.#folder
    while (unread.length > 0 && unread.at(-1)!.first <= base) {
      const [names, ...values] = JSON.parse(this.#read(unread.pop()!)) as [string[], ...Row[]]
      names.forEach((name, i) => rows.set(name, values[i]!))
    }
    const row = rows.get(base)
    rows.delete(base)
    return row
  }

  /** Writes the rows of the kept files, and the fresh ones. If two processes write at once, one complete file wins. */
  replace(kept: readonly FilePath[], fresh: ReadonlyMap<FilePath, string>): void {
    const old: Folders = new Map()
    const folders: Folders = new Map()
    function put({ dir, base }: FilePath, row: string | undefined): void {
      if (row) folders.set(dir, (folders.get(dir) ?? new Map<string, string>()).set(base, row))
    }
    for (const path of kept) {
      if (!old.has(path.dir)) old.set(path.dir, this.#textsIn(path.dir))
      put(path, old.get(path.dir)!.get(path.base))
    }
    for (const [path, row] of fresh) put(path, row)
    this.close()
    writeAtomically(this.name, pack(this.label, folders))
  }

  close(): void {
    if (this.#fd !== undefined) fs.closeSync(this.#fd)
    this.#fd = undefined
  }

  #readIndex(): void {
    const head = this.#bytes(0, BLOCK_CHARS).toString().split('\n', 1)[0]!
    if (!head.startsWith(`${this.label} `)) return
    const [length = 0, checksum] = head
      .slice(this.label.length + 1)
      .split(' ')
      .map(Number)
    const indexAt = Buffer.byteLength(head) + 1
    const bytes = this.#bytes(indexAt, Math.min(length, fs.fstatSync(this.#fd!).size))
    this.#blocksAt = indexAt + length
    if (crc32(bytes) !== checksum) return
    this.#index = new Map(JSON.parse(bytes.toString()) as [string, Block[]][])
    for (const { count } of [...this.#index.values()].flat()) this.size += count
  }

  #textsIn(dir: string): Map<string, string> {
    const texts = new Map<string, string>()
    for (const block of this.#index.get(dir) ?? []) {
      const [names, ...rows] = this.#read(block).slice(1, -1).split(SEPARATOR)
      for (const [i, name] of (JSON.parse(names!) as string[]).entries()) texts.set(name, rows[i]!)
    }
    return texts
  }

  /** A damaged block reads as one without names. */
  #read({ at, length, checksum }: Block): string {
    try {
      const bytes = this.#bytes(this.#blocksAt + at, length)
      return bytes.length === length && crc32(bytes) === checksum ? bytes.toString() : '[[]]'
    } catch {
      return '[[]]'
    }
  }

  /** Valid until the next call. */
  #bytes(at: number, length: number): Buffer {
    if (length > this.#buffer.length) this.#buffer = Buffer.allocUnsafe(length)
    return this.#buffer.subarray(0, fs.readSync(this.#fd!, this.#buffer, 0, length, at))
  }
}

function pack(label: string, folders: Folders): Buffer {
  const contents: Buffer[] = []
  let at = 0
  function toBlock(names: string[], rows: ReadonlyMap<string, string>): Block {
    const bytes = Buffer.from(
      `[${[JSON.stringify(names), ...names.map((name) => rows.get(name))].join(SEPARATOR)}]`,
    )
    const block = { first: names[0]!, count: names.length, at, length: bytes.length, checksum: crc32(bytes) }
    contents.push(bytes)
    at += bytes.length
    return block
  }
  const entries = [...folders].map(([dir, rows]) => [dir, group(rows).map((names) => toBlock(names, rows))])
  const index = Buffer.from(JSON.stringify(entries))
  return Buffer.concat([Buffer.from(`${label} ${index.length} ${crc32(index)}\n`), index, ...contents])
}

/** The sorted names, in runs that fill a block. */
function group(rows: ReadonlyMap<string, string>): string[][] {
  const groups: string[][] = []
  let room = 0
  for (const name of [...rows.keys()].sort()) {
    const { length } = rows.get(name)!
    if (length > room) {
      groups.push([])
      room = BLOCK_CHARS
    }
    groups.at(-1)!.push(name)
    room -= length
  }
  return groups
}
