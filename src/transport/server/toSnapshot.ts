import { FILTERED_OUT } from '../../api/feed.js'
import type { Store } from '../../api/store.js'
import { recordIn } from '../../store/state.js'
import { aBoolean, checkOptions } from '../../util/checkOptions.js'
import { naturalOrder } from '../../util/naturalOrder.js'
import { FORMAT, VERSION, type Patch, type Snapshot, type WireRecord } from '../wire.js'
import { publicViewOf, type PublicView } from './publicView.js'
import { toRendered, toWire, type Encode } from './toWire.js'

/** Options of `toSnapshot`. */
export interface SnapshotOptions {
  /** Renders every file that can be, so that `render` works on the snapshot. The result is then a promise. */
  render?: boolean
  /** Also includes files behind symlinks that leave the root. */
  outside?: boolean
}

export function statusOf(publicView: PublicView): Pick<Patch, 'status' | 'progress' | 'error' | 'about'> {
  const state = publicView.state()
  const { status, progress, error, about } = state
  const sent = about && {
    ...about,
    // A warning about a hidden file, or about a link to one, would give away its path and its links.
    ...(about.warnings && {
      warnings: about.warnings.filter(
        ({ path, message }) =>
          (path === '/' || recordIn(state, path)) && !message.endsWith(`${FILTERED_OUT}.`),
      ),
    }),
    ...(about.errors && {
      errors: about.errors.map((one) => ({ ...one, message: publicView.scrub(one.message) })),
    }),
    // A removed file may have been a draft.
    ...(publicView.filters && about.git && { git: { ...about.git, removed: [] } }),
  }
  const { indexedFields } = publicView
  return {
    status,
    progress,
    about: indexedFields ? { ...sent, indexedFields } : sent,
    ...(error && { error: publicView.scrub(error.message) }),
  }
}

export function snapshotOf(publicView: PublicView, encode: Encode): Snapshot {
  const { files, shape } = publicView.state()
  const records = [...files.values()]
    .filter(publicView.needsSending)
    .sort((a, b) => naturalOrder(a.path.relative, b.path.relative))
    .map((record) => encode(publicView, record))
  return { format: FORMAT, version: VERSION, ...statusOf(publicView), arrays: shape.arrays, records }
}

const PREVIEWED = 500

/** One record for each entry of the root. Undefined for a folder that is sent quickly anyway. */
export function previewOf(publicView: PublicView, encode: Encode): Snapshot | undefined {
  const { files, shape, status } = publicView.state()
  if (status !== 'ready' || files.size < 4 * PREVIEWED) return undefined
  const byEntry = new Map<string, WireRecord>()
  for (const record of files.values()) {
    const entry = record.path.relative.split('/', 2)[1]!
    if (!byEntry.has(entry) && publicView.needsSending(record)) byEntry.set(entry, encode(publicView, record))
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
  const publicView = publicViewOf(store, options)
  const { status, error } = publicView.state()
  if (status === 'failed') throw error
  if (options.render) return withRenders(publicView)
  if (status === 'scanning')
    throw new Error('The store is still scanning. Await store.ready before toSnapshot.')
  return toSafeJson({ ...snapshotOf(publicView, toWire), status: 'ready' })
}

async function withRenders(publicView: PublicView): Promise<string> {
  await publicView.ready
  const snapshot = snapshotOf(publicView, toWire)
  const records: WireRecord[] = []
  for (const record of snapshot.records) {
    const file = recordIn(publicView.state(), record.path)
    const rendered = file && (await toRendered(publicView, file))
    records.push({ ...record, rendered })
  }
  return toSafeJson({ ...snapshot, status: 'ready', hasRenders: true, records })
}
