import { aBoolean, checkOptions } from '../store/checkOptions.js'
import { coreOf, type Core } from '../store/core.js'
import type { FileRecord, Store } from '../store/types.js'
import { naturalOrder } from '../store/naturalOrder.js'
import { toError } from '../store/values.js'
import { isSent, toWire } from './toWire.js'
import { FORMAT, VERSION, type Patch, type Snapshot, type WireRecord } from './wire.js'
import { withoutServerPaths } from './withoutServerPaths.js'

export interface SnapshotOptions {
  /** Renders every file that can be, so that `render` works on the snapshot. The result is then a promise. */
  render?: boolean
  /** Also includes files behind symlinks that leave the root. */
  outside?: boolean
}

export function statusOf(core: Core): Pick<Patch, 'status' | 'progress' | 'error'> {
  const { status, progress, error } = core.state
  return { status, progress, ...(error && { error: withoutServerPaths(core, error.message) }) }
}

export function snapshotOf(core: Core, outside: boolean | undefined, encode: typeof toWire): Snapshot {
  const sent: FileRecord[] = [...core.state.files.values()].filter((record) => isSent(core, record, outside))
  const records = sent
    .sort((a, b) => naturalOrder(a.path.relative, b.path.relative))
    .map((record) => encode(core, record))
  return { format: FORMAT, version: VERSION, ...statusOf(core), arrays: core.state.shape.arrays, records }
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
  const core = coreOf(store)
  if (core.state.status === 'failed') throw core.state.error
  if (options.render) return withRenders(store, core, options.outside)
  if (core.state.status === 'scanning')
    throw new Error('The store is still scanning. Await store.ready before toSnapshot.')
  return toSafeJson({ ...snapshotOf(core, options.outside, toWire), status: 'ready' })
}

async function withRenders(store: Store, core: Core, outside: boolean | undefined): Promise<string> {
  await store.ready
  const snapshot = snapshotOf(core, outside, toWire)
  const records: WireRecord[] = []
  for (const record of snapshot.records) {
    const file = core.recordAt(record.path)
    const rendered =
      file?.kind === 'file' && core.canRender(file)
        ? await store.render(record.path).then(
            (output) => ({ output }),
            (thrown: unknown) => ({ error: withoutServerPaths(core, toError(thrown).message) }),
          )
        : undefined
    records.push({ ...record, rendered })
  }
  return toSafeJson({ ...snapshot, status: 'ready', hasRenders: true, records })
}
