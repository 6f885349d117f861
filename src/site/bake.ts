import { createHash } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { recordIn } from '../store/state.js'
import type { FileRecord, FileStats, Slot } from '../store/types.js'
import { snapshotOf } from '../transport/server/toSnapshot.js'
import { toRendered, toWire, type Encode } from '../transport/server/toWire.js'
import {
  HASH_LENGTH,
  RECORDS_PER_PACK,
  type BuiltIndex,
  type Snapshot,
  type WireRecord,
} from '../transport/wire.js'
import type { Untyped } from '../util/untyped.js'
import { indexerOf } from './firstSnapshot.js'
import type { Site } from './site.js'

/** A smaller site has no packs, so that an edit renames one chunk alone. */
const FEWEST_FOR_PACKS = 256

export const hashOf = (content: string | Uint8Array): string =>
  // In lower case, for file systems that ignore it.
  createHash('sha256').update(content).digest().readUIntBE(0, 6).toString(36).padStart(HASH_LENGTH, '0')

/** With `SOURCE_DATE_EPOCH`, no file's own times reach a build. */
export function statsOf({ stats }: WireRecord): FileStats | undefined {
  const epoch = Number(process.env.SOURCE_DATE_EPOCH || NaN) * 1000
  return stats && !Number.isNaN(epoch) ? { size: stats.size, mtimeMs: epoch, birthtimeMs: epoch } : stats
}

function withoutSource(page: FileRecord): FileRecord {
  const slots = Object.entries<Slot>(page.slots ?? {}).map(([name, slot]) => [name, { ...slot, content: '' }])
  return {
    ...page,
    ...(page.content && { content: '' }),
    ...(page.slots && { slots: Object.fromEntries(slots) }),
  } as FileRecord
}

/** Encodes the records of a build. */
export const builtEncoder = ({ config }: Site): Encode =>
  config.site.pageSource === false
    ? (publicView, record) => toWire(publicView, record.type === 'page' ? withoutSource(record) : record)
    : toWire

/** A row's own fields, without repeating its path or its title. */
function toIndexFields({ path, stats: _stats, ...fields }: WireRecord): BuiltIndex['fields'][number] {
  const { url, title, data } = fields as Untyped
  return {
    ...fields,
    ...(url && url !== path && path.startsWith(url) && { url: url.length - path.length }),
    ...(title && title === data?.title && { title: 0 }),
  }
}

export interface Baked {
  /** For `openBuilt`. */
  readonly snapshot: Snapshot & BuiltIndex
  /** The JSON files that the index names. */
  readonly chunks: ReadonlyMap<string, string>
}

/**
 * Turns a site into static data. In a lazy site, each file gets a row in the index, and a chunk with the rest of it.
 */
export async function bake(site: Site, hasRenders: boolean, isLazy: boolean): Promise<Baked> {
  const { publicView } = site
  const toIndexed = isLazy ? indexerOf(site) : undefined
  const state = publicView.state()
  const encode = builtEncoder(site)
  const { records: all, ...snapshot } = snapshotOf(publicView, encode)
  const chunks = new Map<string, string>()
  const emit = (json: string): string => (chunks.set(`${hashOf(json)}.json`, json), hashOf(json))
  const records: WireRecord[] = []
  const rows: { row: WireRecord; rest: string }[] = []

  for (const wire of all) {
    const file = recordIn(state, wire.path)!
    const rendered = hasRenders ? await toRendered(publicView, file) : undefined
    const record = { ...wire, stats: statsOf(wire), rendered }
    const indexed = toIndexed?.(file) ?? file
    if (indexed === file) records.push(record)
    else {
      const row = { ...encode(publicView, indexed), stats: record.stats }
      const rest = Object.entries(record).filter(
        ([field]) =>
          field === 'specials' || !(field in row) || (field === 'data' && row.data !== record.data),
      )
      rows.push({ row, rest: JSON.stringify(Object.fromEntries(rest)) })
    }
  }
  const packs: string[] = []
  for (let at = 0; rows.length >= FEWEST_FOR_PACKS && at < rows.length; at += RECORDS_PER_PACK)
    packs.push(
      emit(
        `[${rows
          .slice(at, at + RECORDS_PER_PACK)
          .map(({ rest }) => rest)
          .join()}]`,
      ),
    )
  const column = (field: keyof FileStats): number[] => rows.map(({ row }) => row.stats![field])
  const mtimes = column('mtimeMs')
  const index: BuiltIndex = {
    paths: rows.map(({ row }) => row.path),
    stats: [
      column('size'),
      mtimes,
      column('birthtimeMs').map((time, i) => (time === mtimes[i] ? null : time)),
    ],
    fields: rows.map(({ row }) => toIndexFields(row)),
    chunks: rows.map(({ rest }) => (rest === '{}' ? ' '.repeat(HASH_LENGTH) : emit(rest))).join(''),
    packs,
  }
  const total = all.filter(({ kind }) => kind === 'file').length
  return {
    snapshot: {
      ...snapshot,
      status: 'ready',
      progress: { done: total, total },
      hasRenders,
      records,
      ...index,
    },
    chunks,
  }
}

const LARGE_INDEX_BYTES = 100_000

/** How much every visitor of a lazy site downloads first, and whether that deserves a warning. */
export function describeIndex({ snapshot }: Baked): { level: 'info' | 'warn'; message: string } {
  const bytes = gzipSync(JSON.stringify(snapshot)).length
  const message = `contexter-store: the index of ${snapshot.progress.total} files is ${(bytes / 1000).toFixed(1)} kB gzipped.`
  return bytes > LARGE_INDEX_BYTES
    ? {
        level: 'warn',
        message: `${message} Every visitor downloads it. Keep less in it with lazy: { fields: ['title'] }.`,
      }
    : { level: 'info', message }
}
