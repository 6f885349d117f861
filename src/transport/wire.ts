import { LONGEST_QUERY, type Search } from '../search/types.js'
import type { Shape } from '../store/shape.js'
import type { State } from '../store/state.js'
import type { Entry, ImageAttributes } from '../store/types.js'
import { describePath } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { isPlain, seal, setOwn, valueAt } from '../util/values.js'

export const FORMAT = 'contexter-store'
export const VERSION = 1
export const EVENT_STREAM = 'text/event-stream'
/** Identifies the process that responded, as `server` does in a stream. */
export const SERVER_HEADER = 'x-contexter-server'

/** A value that JSON lacks: the keys that lead to it from the record, and a date's time or a name. */
export type Special = readonly [keys: readonly string[], value: number | keyof typeof NAMED]

export type Rendered =
  { readonly output: string; readonly slots?: Record<string, string> } | { readonly error: string }

/** One item of a request to `@batch`. */
export type BatchItem = readonly [kind: 'record' | 'render', path: string, slot?: string]

/** A record without `ui`, and with only the relative path. */
export interface WireRecord extends Omit<Entry, 'path'> {
  readonly path: string
  readonly specials?: readonly Special[]
  /** In a snapshot made with `render: true`. */
  readonly rendered?: Rendered
}

/** What changed since the last message. Folders that only hold files are left for the mirror to add. */
export interface Patch {
  readonly status: State['status']
  readonly progress: State['progress']
  readonly error?: string
  readonly about?: State['about']
  readonly records: readonly WireRecord[]
  readonly removed?: readonly string[]
  readonly moved?: readonly (readonly [from: string, to: string])[]
  /** The server's latest mark: a number that each refresh, and each change from a mirror, raises. */
  readonly refreshes?: number
  /** In the first message of a stream: the process that counts them. */
  readonly server?: string
  /** Names the state that a mirror has after this message. With that, it can resume after a break. */
  readonly stateId?: string | undefined
  /** In the first message of a stream that resumes: the state to which it applies. */
  readonly since?: string
  readonly pagesRenderAlone?: boolean | undefined
}

/** A whole store: the first message of a stream, and the stored format. */
export interface Snapshot extends Patch {
  readonly format: typeof FORMAT
  readonly version: number
  readonly arrays: Shape['arrays']
  readonly hasRenders?: boolean
  /** It has only the top level of a large folder, to show until the full snapshot arrives. */
  readonly isPreview?: true
}

/** The partial records of a built site, as columns, which compress far better than rows. */
export interface BuiltIndex {
  readonly paths: readonly string[]
  /** A birth time is null where it equals the mtime, as it mostly does in a fresh checkout. */
  readonly stats: readonly [sizes: number[], mtimes: number[], birthtimes: (number | null)[]]
  /** A `title` of 0 means `data.title`. A negative `url` means the path without that many characters at its end. */
  readonly fields: readonly Omit<WireRecord, 'path' | 'stats'>[]
  /** The names of the files with the rest of each record, `HASH_LENGTH` characters each; spaces where there is no more. */
  readonly chunks: string
  /** In a large site, the names of files with the same for `RECORDS_PER_PACK` records in a row. */
  readonly packs: readonly string[]
}

/** A site's published files. */
export type Urls = Readonly<Record<string, readonly [url: string, resized?: ImageAttributes]>>

export const RECORDS_PER_PACK = 64
export const HASH_LENGTH = 10

const NAMED = {
  NaN: () => NaN,
  Infinity: () => Infinity,
  '-Infinity': () => -Infinity,
  '-0': () => -0,
  undefined: () => undefined,
  'Invalid Date': () => new Date(NaN),
}

/** A production bundle of `connect` reads snapshots with this, which explains only what is no mistake of the program's. */
export function readSnapshotBriefly(input: unknown): Snapshot {
  if (process.env.NODE_ENV !== 'production') return readSnapshot(input)
  const snapshot = JSON.parse(typeof input === 'string' ? input : JSON.stringify(input)) as Snapshot
  if (snapshot?.format !== FORMAT || snapshot.version !== VERSION)
    throw new TypeError('Cannot read the snapshot. Upgrade contexter-store.')
  return snapshot
}

export function readSnapshot(input: unknown): Snapshot {
  let snapshot = input
  try {
    if (typeof input === 'string') snapshot = JSON.parse(input)
  } catch (cause) {
    throw new TypeError('The snapshot is not valid JSON. It may have been cut short.', { cause })
  }
  if (!isPlain(snapshot) || snapshot.format !== FORMAT || typeof snapshot.version !== 'number') {
    throw new TypeError('This is not a snapshot. Make one with toSnapshot.')
  }
  if (snapshot.version !== VERSION) {
    throw new TypeError(
      `The snapshot has version ${snapshot.version}, and this release reads ${VERSION}. Upgrade contexter-store.`,
    )
  }
  const { records, arrays } = snapshot
  if (!Array.isArray(arrays) || !Array.isArray(records) || !records.every((one) => one?.path?.[0] === '/')) {
    throw new TypeError('The snapshot is damaged: its records are missing or have no paths.')
  }
  // Its values are about to be frozen, and an object that was handed in is the caller's.
  return (typeof input === 'string' ? snapshot : JSON.parse(JSON.stringify(snapshot))) as Snapshot
}

export function fromWire({ path, specials = [], rendered: _rendered, kind, ...fields }: WireRecord): Entry {
  const entry = { kind, path: describePath('', path), ...fields }
  for (const [keys, value] of specials) {
    const holder = valueAt(entry, keys.slice(0, -1))
    // A record that is read a second time has its values already.
    if (holder && !Object.isFrozen(holder))
      setOwn(holder, keys.at(-1)!, typeof value === 'number' ? new Date(value) : NAMED[value]())
  }
  seal(entry)
  return entry
}

/** JSON for a call or its result, which may also hold bytes, dates and the numbers that JSON lacks. */
export const toCallJson = (value: unknown): string =>
  JSON.stringify(value, function (key, item: unknown) {
    const own: unknown = this[key]
    if (own instanceof Uint8Array)
      return { '\0bytes': btoa(Array.from(own, (byte) => String.fromCharCode(byte)).join('')) }
    if (own instanceof Date) return { '\0date': item }
    return typeof item === 'number' && (!Number.isFinite(item) || Object.is(item, -0))
      ? { '\0number': item === 0 ? '-0' : String(item) }
      : item
  })

export const reviveCall = (_key: string, item: Untyped): unknown =>
  item?.['\0bytes'] !== undefined
    ? Uint8Array.from(atob(item['\0bytes']), (char) => char.charCodeAt(0))
    : item?.['\0number']
      ? Number(item['\0number'])
      : item?.['\0date']
        ? new Date(item['\0date'])
        : item

/** The code of a call with a wrong argument. */
export const WRONG_CALL = 'TYPE'

export const MAX_CALL_BYTES = 16 * 2 ** 20

/** One character over the limit is enough for the server to refuse a query. */
export const searchUrl: (...args: Parameters<Search>) => string = (query, options = {}) =>
  `@search?args=${encodeURIComponent(JSON.stringify([query.slice(0, LONGEST_QUERY + 1), options]))}`
