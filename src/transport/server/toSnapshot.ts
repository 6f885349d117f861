import { aBoolean, checkOptions } from '../../store/checkOptions.js'
import { naturalOrder } from '../../store/naturalOrder.js'
import { recordIn, type Store } from '../../store/state.js'
import { FORMAT, VERSION, type Patch, type Snapshot, type WireRecord } from '../wire.js'
import { outgoingOf, type Outgoing } from './publicView.js'
import { toRendered, toWire, type Encode } from './toWire.js'

/** Options of `toSnapshot`. */
export interface SnapshotOptions {
  /** Renders every file that can be, so that `render` works on the snapshot. The result is then a promise. */
  render?: boolean
  /** Also includes files behind symlinks that leave the root. */
  outside?: boolean
}

export function statusOf(outgoing: Outgoing): Pick<Patch, 'status' | 'progress' | 'error' | 'about'> {
  const { status, progress, error, about } = outgoing.state()
  // A removed file may have been a draft.
  const told = outgoing.filters && about?.git ? { ...about, git: { ...about.git, removed: [] } } : about
  return { status, progress, about: told, ...(error && { error: outgoing.scrub(error.message) }) }
}

export function snapshotOf(outgoing: Outgoing, encode: Encode): Snapshot {
  const { files, shape } = outgoing.state()
  const records = [...files.values()]
    .filter(outgoing.needsSending)
    .sort((a, b) => naturalOrder(a.path.relative, b.path.relative))
    .map((record) => encode(outgoing, record))
  return { format: FORMAT, version: VERSION, ...statusOf(outgoing), arrays: shape.arrays, records }
}

const PREVIEWED = 500

/** One record for each entry of the root. Undefined for a folder that is sent quickly anyway. */
export function previewOf(outgoing: Outgoing, encode: Encode): Snapshot | undefined {
  const { files, shape, status } = outgoing.state()
  if (status !== 'ready' || files.size < 4 * PREVIEWED) return undefined
  const byEntry = new Map<string, WireRecord>()
  for (const record of files.values()) {
    const entry = record.path.relative.split('/', 2)[1]!
    if (!byEntry.has(entry) && outgoing.needsSending(record)) byEntry.set(entry, encode(outgoing, record))
    if (byEntry.size === PREVIEWED) break
  }
  const progress = { done: byEntry.size, total: files.size }
  return {
    format: FORMAT,
    version: VERSION,
    isPreview: true,
    status: 'scanning',
    progress,
    arrays: shape.arrays,
    records: [...byEntry.values()],
  }
}

/** JSON that is also safe inside a `<script>` element. */
export const toSafeJson = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[<\u2028\u2029]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

/** The store's records as JSON text for `fromSnapshot`: without `ui` or absolute paths, and safe in a `<script>`. */
export function toSnapshot(store: Store, options?: SnapshotOptions & { render?: false }): string
export function toSnapshot(store: Store, options: SnapshotOptions & { render: true }): Promise<string>
export function toSnapshot(store: Store, options: SnapshotOptions): string | Promise<string>
export function toSnapshot(store: Store, options: SnapshotOptions = {}): string | Promise<string> {
  checkOptions(options, { render: aBoolean, outside: aBoolean })
  const outgoing = outgoingOf(store, options)
  const { status, error } = outgoing.state()
  if (status === 'failed') throw error
  if (options.render) return withRenders(outgoing)
  if (status === 'scanning')
    throw new Error('The store is still scanning. Await store.ready before toSnapshot.')
  return toSafeJson({ ...snapshotOf(outgoing, toWire), status: 'ready' })
}

async function withRenders(outgoing: Outgoing): Promise<string> {
  await outgoing.ready
  const snapshot = snapshotOf(outgoing, toWire)
  const records: WireRecord[] = []
  for (const record of snapshot.records) {
    const file = recordIn(outgoing.state(), record.path)
    const rendered = file && (await toRendered(outgoing, file))
    records.push({ ...record, rendered })
  }
  return toSafeJson({ ...snapshot, status: 'ready', hasRenders: true, records })
}
