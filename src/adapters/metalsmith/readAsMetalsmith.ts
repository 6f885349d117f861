import { isUtf8 } from 'node:buffer'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import { tidy } from '../../formats/text/decode.js'
import { warn } from '../../store/events.js'
import type { FileRecord } from '../../store/types.js'
import type { Untyped } from '../../util/untyped.js'
import { copy, isPlain, toError, type Plain } from '../../util/values.js'

/** Metalsmith's files object: each file's fields and bytes, by its path. */
export type MetalsmithFiles = Record<string, { contents: Buffer; [field: string]: Untyped }>

let matter: Untyped

/** Metalsmith's fields, with what a schema or `onFileData` has changed. Its dates stay dates. */
function merged(theirs: Untyped, ours: Untyped): unknown {
  if (theirs instanceof Date && typeof ours === 'string') return theirs
  if (Array.isArray(ours)) return ours.map((item, i) => merged(theirs?.[i], item))
  return isPlain(ours)
    ? Object.fromEntries(Object.entries(ours).map(([key, item]) => [key, merged(theirs?.[key], item)]))
    : copy(ours)
}

/** A file's front matter and `contents`, by Metalsmith's own reader. */
export function readAsMetalsmith({ path, type, data, content, error }: FileRecord): MetalsmithFiles[string] {
  const bytes = fs.readFileSync(path.full)
  if (!isUtf8(bytes)) return { contents: bytes }
  const text = bytes.toString()
  let file: MetalsmithFiles[string]
  try {
    if (/^\uFEFF?---\s*?(?:js|javascript)\b/i.test(text.split('\n', 1)[0]!))
      throw new Error('It is code, and is never run.')
    matter ??= createRequire(import.meta.url)('metalsmith')('.').matter
    file = matter.parse(bytes)
  } catch (cause) {
    // A broken record has already been reported.
    if (!error)
      warn(
        `Metalsmith cannot read the front matter of ${path.relative}: ${toError(cause).message.split(':\n')[0]}`,
      )
    const isRead = type === 'page' && !error && isPlain(data)
    return isRead ? { ...copy(data), contents: Buffer.from(content!) } : { contents: bytes }
  }
  // Metalsmith only reads front matter that starts with `---`.
  if (type !== 'page' || error || !isPlain(data) || /^\uFEFF?\s*[+{]/.test(text)) return file
  const isAsWritten = tidy(text).endsWith(content!) && (content !== '' || file.contents.length === 0)
  return { ...(merged(file, data) as Plain), contents: isAsWritten ? file.contents : Buffer.from(content!) }
}
