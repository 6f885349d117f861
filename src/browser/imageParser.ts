import type { Parsed } from '../formats/plugin.js'
import { parseFile } from '../ingest/parse/parseFile.js'
import type { Parser } from '../ingest/parse/parser.js'
import { quietly, type Eventually } from '../util/eventually.js'
import type { OpenedFile } from './asyncDisk.js'
import type { CachedEntry } from './cachedFs.js'
import type { FolderCache } from './folderCache.js'

const END_BYTES = 128 * 1024

async function endsOf(file: Blob): Promise<{ head: Uint8Array; tail: Uint8Array }> {
  const read = async (part: Pick<Blob, 'arrayBuffer'>): Promise<Uint8Array> =>
    new Uint8Array(await part.arrayBuffer())
  const [head, tail] = await Promise.all([read(file.slice(0, END_BYTES)), read(file.slice(-END_BYTES))])
  return { head, tail }
}

/** A plugin reads synchronously, so an image's two ends are fetched first, and the rest only if the plugin asks for it. */
export const imageParser = (cache: FolderCache): Parser => ({
  rest() {},
  parse(plugin, source) {
    const entry = cache.entryAt(source.path.relative)
    if (!entry?.file || entry.bytes || entry.fault || plugin.filetype !== 'image')
      return parseFile(plugin, source)
    return parseImage(entry, entry.file, () => parseFile(plugin, source))
  },
})

async function parseImage(
  entry: CachedEntry,
  file: OpenedFile,
  parse: () => Eventually<Parsed | null>,
): Promise<Parsed | null> {
  try {
    if (file instanceof Blob && file.size > 2 * END_BYTES) {
      const ends: CachedEntry['ends'] = (entry.ends = await endsOf(file))
      const parsed = await quietly(parse)
      if (parsed !== undefined && !ends.areTooShort) return parsed
    }
    const bytes = new Uint8Array(await file.arrayBuffer())
    entry.ends = { head: bytes, tail: bytes }
    // Without a `File`, its URL needs the bytes.
    if (!(file instanceof Blob)) entry.bytes = bytes
    return await parse()
  } finally {
    entry.ends = undefined
  }
}
