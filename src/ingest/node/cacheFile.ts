import { createHash } from 'node:crypto'
import fs from 'node:fs/promises'
import { writeAtomically } from './writeAtomically.js'

/** What a result was made from, and the result as JSON. */
export interface Cached {
  readonly proof: string
  readonly json: Buffer | string
}

const NEWLINE = 10

export const hash = (parts: readonly (string | Uint8Array)[]): string =>
  parts.reduce((sum, part) => sum.update(part), createHash('sha1')).digest('hex')

/** In one piece, so that the system reads it while this thread walks the tree. */
async function readWhole(file: string): Promise<Buffer> {
  const handle = await fs.open(file)
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe((await handle.stat()).size))
    return buffer.subarray(0, bytesRead)
  } finally {
    await handle.close()
  }
}

/**
 * A line with the label and a checksum of the rest; a line with the index; then the results, end to end.
 * A file that is missing, damaged or has another label is as good as empty.
 */
export async function readCacheFile(file: string, label: string): Promise<Map<string, Cached>> {
  const entries = new Map<string, Cached>()
  try {
    const bytes = await readWhole(file)
    const indexAt = bytes.indexOf(NEWLINE) + 1
    if (bytes.toString('utf8', 0, indexAt) !== `${label} ${hash([bytes.subarray(indexAt)])}\n`) return entries
    let at = bytes.indexOf(NEWLINE, indexAt) + 1
    const index = JSON.parse(bytes.toString('utf8', indexAt, at)) as [
      path: string,
      proof: string,
      length: number,
    ][]
    for (const [path, proof, length] of index)
      entries.set(path, { proof, json: bytes.subarray(at, (at += length)) })
  } catch {
    entries.clear()
  }
  return entries
}

/** Of two processes that write at once, one wins whole. */
export function writeCacheFile(file: string, label: string, entries: ReadonlyMap<string, Cached>): void {
  const results = [...entries.values()].map(({ json }) =>
    typeof json === 'string' ? Buffer.from(json) : json,
  )
  const index = [...entries].map(([path, { proof }], i) => [path, proof, results[i]!.length])
  const parts = [Buffer.from(`${JSON.stringify(index)}\n`), ...results]
  writeAtomically(file, Buffer.concat([Buffer.from(`${label} ${hash(parts)}\n`), ...parts]))
}
