import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import type { ResponseCache } from '../../sources/remote/types.js'
import { warn } from '../../store/events.js'
import { attempt } from '../../util/eventually.js'
import { writeAtomically } from './writeAtomically.js'

/**
 * Keeps each remote response in its own file: one line of JSON, then the body. File names reveal nothing about the
 * request.
 */
export function responseCacheIn(folder: string): ResponseCache {
  const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 32)
  const fileOf = (name: string): string => path.resolve(folder, `${hashOf(name)}.answer`)
  return {
    get(name, key) {
      try {
        const whole = fs.readFileSync(fileOf(name))
        const bytes = whole.subarray(whole.indexOf(10) + 1)
        const { size, hash, ...fields } = JSON.parse(whole.subarray(0, whole.indexOf(10)).toString())
        return size === bytes.length && hash === hashOf(key) ? { ...fields, bytes } : undefined
      } catch {
        return undefined
      }
    },
    set: (name, key, { bytes, type, etag, next }) =>
      attempt(
        () =>
          writeAtomically(
            fileOf(name),
            Buffer.concat([
              Buffer.from(`${JSON.stringify({ type, etag, next, size: bytes.length, hash: hashOf(key) })}\n`),
              bytes,
            ]),
          ),
        warn,
      ),
  }
}
