import type { RecordChange } from '../store/batch.js'
import type { Edited } from '../editing/recipe.js'
import type { runTransaction } from '../editing/runTransaction.js'
import type { Eventually } from '../util/eventually.js'
import type { Entries } from '../store/folders.js'
import type { Search } from '../search/types.js'
import type { State } from '../store/state.js'
import type { Entry, FileRecord, ImageAttributes, Ui, Untyped } from '../store/types.js'
import type { FileValue, Recipe, FileChange, MoveOptions, NewFileOptions } from '../editing/types.js'

/** A record that arrives under a new path, and the `ui` that it had under the old one. */
export interface Rename {
  /** Equal to the new path for a folder that lost its record for a moment, and only needs its `ui` back. */
  readonly from: string
  readonly ui: Ui
}

/** By new path. A move takes effect when a record arrives at that path. */
export type Renamed = ReadonlyMap<string, Rename>

/** The changes that a feed delivers to a store. They become one commit. */
export interface Batch extends Partial<Omit<State, 'files'>> {
  readonly changes?: Entries
  readonly moves?: Renamed
}

/** A store as its feed sees it: the feed may read it, and deliver batches. */
export interface Sink {
  readonly state: State
  readonly closed: boolean
  recordAt(relative: string): FileRecord | undefined
  /** Whether a folder was listed by its source, and does not have a record only because it contains files. */
  isListed(relative: string): boolean
  isOutside(entry: Entry): boolean
  /** Returns the records that the batch changed. */
  deliver(batch: Batch): readonly RecordChange[]
  /** Raises the store's `error` event. */
  report(thrown: unknown): void
}

/** One version of a file's bytes. */
export interface FileBytes {
  readonly size: number
  /** Differs for every version. */
  readonly tag: string
  /** Reads from `start` up to `end`, on demand. Throws if the file has changed. */
  chunks(start: number, end: number): Iterable<Uint8Array>
}

/** Gives React elements. */
export type Compiled = (props: { components?: object }) => unknown

/**
 * A call that reads or changes a file. `draft`, a name fixed by the wire format, returns the values and version that
 * an edit starts from.
 */
export type Call = {
  readonly path: string
  /** The id that `begin` gave. */
  readonly transaction?: string | undefined
} & NewFileOptions &
  MoveOptions &
  (
    | { readonly type: 'read' | 'values' | 'draft' | 'remove' | 'schema' | 'begin' | 'rollback' }
    | { readonly type: 'edit'; readonly recipe: Recipe }
    // From a mirror, which has run the recipe itself.
    | { readonly type: 'edit'; readonly edited: Edited }
    | { readonly type: 'write'; readonly content: string | Uint8Array | FileValue }
    | { readonly type: 'move'; readonly to: string }
    // `prefix` goes in front of the paths in diffs.
    | { readonly type: 'commit'; readonly dryRun?: boolean; readonly prefix?: string }
  )

/** Throws for a change that a mirror's user may not make. */
export type CheckPermission = (change: FileChange) => Promise<void>

/** How a store renders its files. */
export interface Renderer {
  canRender(file: FileRecord): boolean
  /** Whether every page's rendering reads no files but its own and those that it links to. */
  pagesRenderAlone?: boolean | undefined
  /** Synchronous where possible. */
  render(relative: string, slot?: string): Eventually<string>
  /** A cached rendering for the first paint. It may be out of date. */
  cached?(relative: string, slot?: string): string | undefined
  /** An MDX page as the app's bundler has compiled it. Undefined for any other file. */
  compiled?(relative: string): Eventually<Compiled> | undefined
  /** Adapts the components that a page is given to the framework. */
  readonly adapt?: ((components: object | undefined) => object | undefined) | undefined
  urlOf?(relative: string): string | undefined
  /** An image that has variants. */
  resized?(relative: string): ImageAttributes | undefined
}

/** Ends a warning that names a file which may be private. Such a warning is never published. */
export const FILTERED_OUT = 'the filter leaves out'

/** What servers and sites need of a store that reads a folder itself. */
export interface LocalFolder {
  /** Whether files must pass a `filter`, which a broken one cannot. */
  readonly filters: boolean
  /** Renders with the files of `state`, and no others. */
  renderIn(state: State, relative: string, slot?: string): Eventually<string>
  /** Runs a mirror's call, unless it touches files that mirrors may not see. */
  callForMirror(call: Call, checkPermission: CheckPermission): Promise<object>
  /** `outside` admits the files behind symlinks that leave the root. Absent without the option `search`. */
  readonly search: ((outside: boolean) => Search) | undefined
  /** A regular file that lies inside the root. */
  findFile(relative: string): Promise<FileBytes | undefined>
}

/** What fills a store: the disk, a server or a snapshot. */
export interface Feed {
  refresh(): Promise<void>
  close(): Promise<void>
  readonly renderer: Renderer
  /** In a lazy store: loads the rest of these partial records. */
  complete?(relatives: readonly string[]): Promise<void>
  /** Without it, the store is read-only. */
  call?(call: Call): Promise<Untyped>
  /** Comes with `call`. It is handed in, so that a built site does not ship it. */
  readonly runTransaction?: typeof runTransaction
  readonly search?: Search | undefined
  readonly folder?: LocalFolder
}
