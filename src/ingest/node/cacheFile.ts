import fs from 'node:fs'
import { crc32 } from 'node:zlib'
import { writeAtomically } from './writeAtomically.js'

/** What a result was made from: by whom, and from which version of the file. */
export type Proof = readonly [maker: string, ino: number, size: number, mtimeMs: number, ctimeMs: number]

/** One line of the index. */
export type Row = readonly [...Proof, path: string, at: number, length: number, checksum: number]

export interface Result {
  readonly path: string
  readonly proof: Proof
  readonly json: string
}

const WINDOW_BYTES = 2 ** 17

/**
 * A line with the label, and the index's length and checksum; the index; then the results, end to end.
 * Whatever is missing, damaged or has another label is as good as absent.
 */
export class CacheFile {
  readonly rows = new Map<string, Row>()
  #fd: number | undefined
  #resultsAt = 0
  /** The file is read through this, as holding all of it in memory made a warm start a sixth slower. */
  #window = { buffer: Buffer.allocUnsafe(WINDOW_BYTES), from: 0, to: 0 }

  constructor(
    readonly name: string,
    private label: string,
  ) {
    try {
      this.#fd = fs.openSync(name, 'r')
      this.#readIndex(fs.fstatSync(this.#fd).size)
    } catch {
      this.rows.clear()
    }
  }

  /** A row's result as JSON, unless it is damaged. */
  read([, , , , , , at, length, checksum]: Row): string | undefined {
    try {
      return this.#text(this.#resultsAt + at, length, checksum)
    } catch {
      return undefined
    }
  }

  /** Of two processes that write at once, one wins whole. */
  replace(keptRows: readonly Row[], fresh: readonly Result[]): void {
    const kept = keptRows.map((row) => ({ path: row[5], proof: row.slice(0, 5), json: this.read(row) }))
    const results: Buffer[] = []
    const rows: unknown[] = []
    let at = 0
    for (const { path, proof, json } of [...kept, ...fresh]) {
      if (json === undefined) continue
      const bytes = Buffer.from(json)
      results.push(bytes)
      rows.push([...proof, path, at, bytes.length, crc32(bytes)])
      at += bytes.length
    }
    const index = Buffer.from(JSON.stringify(rows))
    const head = Buffer.from(`${this.label} ${index.length} ${crc32(index)}\n`)
    this.close()
    writeAtomically(this.name, Buffer.concat([head, index, ...results]))
  }

  close(): void {
    if (this.#fd !== undefined) fs.closeSync(this.#fd)
    this.#fd = undefined
  }

  #readIndex(fileSize: number): void {
    const head = this.#bytes(0, WINDOW_BYTES).toString().split('\n', 1)[0]!
    if (!head.startsWith(`${this.label} `)) return
    const [length = 0, checksum = 0] = head
      .slice(this.label.length + 1)
      .split(' ')
      .map(Number)
    const indexAt = Buffer.byteLength(head) + 1
    const index = length < fileSize && this.#text(indexAt, length, checksum)
    this.#resultsAt = indexAt + length
    if (index) for (const row of JSON.parse(index) as Row[]) this.rows.set(row[5], row)
  }

  #text(at: number, length: number, checksum: number): string | undefined {
    const bytes = this.#bytes(at, length)
    return bytes.length === length && crc32(bytes) === checksum ? bytes.toString() : undefined
  }

  /** Valid until the next call. */
  #bytes(at: number, length: number): Buffer {
    if (at < this.#window.from || at + length > this.#window.to) {
      const buffer = length > this.#window.buffer.length ? Buffer.allocUnsafe(length) : this.#window.buffer
      const count = fs.readSync(this.#fd!, buffer, 0, Math.max(length, WINDOW_BYTES), at)
      this.#window = { buffer, from: at, to: at + count }
    }
    const { buffer, from, to } = this.#window
    return buffer.subarray(at - from, Math.min(at + length, to) - from)
  }
}
