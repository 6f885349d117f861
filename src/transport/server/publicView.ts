import type { FileBytes, LocalFolder } from '../../api/feed.js'
import { internalsOf } from '../../api/openStore.js'
import type { Store } from '../../api/store.js'
import type { Call, Permission } from '../../editing/calls.js'
import { writeError } from '../../editing/writeError.js'
import { toIndexRecord } from '../../lazy/partial.js'
import { noSearch, type Search } from '../../search/types.js'
import type { Sink } from '../../store/sink.js'
import { recordIn, type State } from '../../store/state.js'
import type { FileRecord, Files } from '../../store/types.js'
import { andThen, attempt } from '../../util/eventually.js'
import { parentOf } from '../../util/paths.js'
import { toError } from '../../util/values.js'
import { withoutServerPaths } from './withoutServerPaths.js'

export interface PublicViewOptions {
  /** Also sends the records of files behind symlinks that leave the root. */
  outside?: boolean
}

/** The part of a store that may be published. Routes, snapshots and adapters read this, and never the store itself. */
export interface PublicView {
  readonly ready: Promise<void>
  readonly filters: boolean
  readonly pagesRenderAlone: boolean | undefined
  /** The current state, with only the records that may be sent. */
  state(): State
  subscribe(listener: () => void): () => void
  /** A path is only ever a key into the store, so no spelling of `..` leads anywhere. */
  isFileAt(relative: string): boolean
  refresh(): Promise<void>
  /** False for a folder that only contains files, as a mirror creates those records itself. */
  needsSending(record: FileRecord): boolean
  /** A renamed record's old path. */
  originOf(record: FileRecord): string | undefined
  /** A message, without the server's own paths. */
  scrub(message: string): string
  canRender(file: FileRecord): boolean
  /** Rejects with a scrubbed message. */
  render(relative: string, slot?: string): Promise<string>
  readonly search: Search | undefined
  /** What a `lazy` client gets of a file at first. */
  toIndexRecord(file: FileRecord, withLinks: boolean): FileRecord
  /** Set if that has only some fields of a page's `data`. */
  readonly indexedFields?: readonly string[] | undefined
  findFile(relative: string): Promise<FileBytes | undefined>
  /** Runs a mirror's call, unless it touches files that mirrors may not see. */
  call(call: Call, permission: Permission): Promise<object>
}

export function publicViewOf(store: Store, { outside }: PublicViewOptions): PublicView {
  const { core, feed } = internalsOf(store)
  const { folder, renderer } = feed
  const filters = Boolean(folder?.filters)
  // Selectors track one sequence of states per shape, and these states form a sequence of their own.
  const shape = { ...core.state.shape }
  const inside = new WeakMap<Files, Files>()
  const states = new WeakMap<State, State>()

  function state(): State {
    const whole = core.state
    const hides = !outside && folder?.hasOutside()
    if (!hides && !filters) return whole
    if (!inside.has(whole.files)) {
      const files = hides ? withoutOutside(whole.files, core, folder!) : whole.files
      inside.set(whole.files, filters ? withoutBroken(files) : files)
    }
    if (inside.get(whole.files) === whole.files) return whole
    if (!states.has(whole)) states.set(whole, { ...whole, shape, files: inside.get(whole.files)! })
    return states.get(whole)!
  }

  const isFileAt = (relative: string): boolean => recordIn(state(), relative)?.kind === 'file'
  const scrub = (message: string): string => withoutServerPaths(core, message)
  return {
    ready: core.ready,
    filters,
    pagesRenderAlone: renderer.pagesRenderAlone,
    state,
    subscribe: core.subscribe,
    isFileAt,
    refresh: store.refresh,
    needsSending: (record) => record.kind === 'file' || core.isListed(record.path.relative),
    originOf: core.originOf,
    scrub,
    canRender: (file) => file.kind === 'file' && renderer.canRender(file),
    render: async (relative, slot) =>
      attempt(
        () =>
          andThen(
            folder ? folder.renderIn(state(), relative, slot) : renderer.render(relative, slot),
            String,
          ),
        (thrown) => Promise.reject(new Error(scrub(toError(thrown).message))),
      ),
    search: [folder?.search?.(Boolean(outside)) ?? feed.search].find((one) => one !== noSearch),
    toIndexRecord,
    call: (call, permission) =>
      folder?.callForMirror(call, permission) ??
      Promise.reject(writeError('FORBIDDEN', call.path, 'this store is read-only.')),
    findFile: async (relative) =>
      isFileAt(relative) && !(filters && recordIn(core.state, relative)!.error)
        ? folder?.findFile(relative)
        : undefined,
  }
}

/** A folder that had a record only for such files goes with them, as its name may be from outside too. */
function withoutOutside(files: Files, sink: Sink, folder: LocalFolder): Files {
  const kept = new Set(['/'])
  for (const record of files.values()) {
    const { relative } = record.path
    if (folder.isOutside(record) || (record.kind === 'directory' && !sink.isListed(relative))) continue
    for (let path = relative; !kept.has(path); path = parentOf(path)) kept.add(path)
  }
  return new Map([...files].filter(([, { path }]) => kept.has(path.relative)))
}

const stripped = new WeakMap<FileRecord, FileRecord>()

/** A broken file may be a draft, so only its path, its URL and its error go out. */
function withoutBroken(files: Files): Files {
  let result: Map<string, FileRecord> | undefined
  for (const record of files.values()) {
    if (!record.error || record.type === 'unknown' || record.kind !== 'file') continue
    const { kind, path, stats, error, ui, url } = record
    if (!stripped.has(record))
      stripped.set(record, {
        kind,
        path,
        stats,
        type: 'unknown',
        error,
        ui,
        ...(url && { url }),
      } as FileRecord)
    result = (result ?? new Map(files)).set(path.full, stripped.get(record)!)
  }
  return result ?? files
}
