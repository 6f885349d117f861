import type { Change } from './batch.js'
import type { Edited } from './editing/recipe.js'
import type { Eventually } from './eventually.js'
import type { Changes } from './folders.js'
import type { State } from './state.js'
import type { Entry, FileRecord, FileValue, Recipe, Ui, Untyped, WriteOptions } from './types.js'

/** A record that arrives under a new path, and the `ui` that it had under the old one. */
export interface Move {
  /** Equal to the new path for a folder that lost its record for a moment, and only needs its `ui` back. */
  readonly from: string
  readonly ui: Ui
}

/** By new path. A move takes effect when a record arrives at that path. */
export type Moves = ReadonlyMap<string, Move>

/** All that a feed can tell a store. It becomes one commit. */
export interface Batch extends Partial<Omit<State, 'files'>> {
  readonly changes?: Changes
  readonly moves?: Moves
}

/** A store as its feed sees it: it may look, and hand over batches. */
export interface Sink {
  readonly state: State
  readonly closed: boolean
  recordAt(relative: string): FileRecord | undefined
  /** Whether a folder has its record in its own right, and not only for the files in it. */
  isListed(relative: string): boolean
  isOutside(entry: Entry): boolean
  /** Gives the records that the batch changed. */
  deliver(batch: Batch): readonly Change[]
  /** Raises the store's `error` event. */
  report(thrown: unknown): void
}

/** One version of a file's bytes. */
export interface FileBytes {
  readonly size: number
  /** Differs for every version. */
  readonly tag: string
  /** Reads from `start` up to `end`, as it is asked. Throws if the file has changed. */
  chunks(start: number, end: number): Iterable<Uint8Array>
}

/** Gives React elements. */
export type Compiled = (props: { components?: object }) => unknown

/** A call that reads or changes a file. `draft` gives what an edit starts from, and its version. */
export type Call = { readonly path: string } & WriteOptions &
  (
    | { readonly type: 'read' | 'draft' | 'remove' }
    | { readonly type: 'edit'; readonly recipe: Recipe }
    // From a mirror, which has run the recipe itself.
    | { readonly type: 'edit'; readonly edited: Edited }
    | { readonly type: 'write'; readonly content: string | Uint8Array | FileValue }
    | { readonly type: 'move'; readonly to: string }
  )

/** What fills a store: the disk, a server or a snapshot. */
export interface Feed {
  refresh(): Promise<void>
  close(): Promise<void>
  canRender(file: FileRecord): boolean
  /** At once where it can. The plugin sees the files of `state`, and no others. */
  render(relative: string, slot?: string, state?: State): Eventually<string>
  /** A rendering that is at hand for a first paint, though it may be out of date. */
  kept?(relative: string, slot?: string): string | undefined
  /** An MDX page as the app's bundler has compiled it. Undefined for any other file. */
  compiled?(relative: string): Eventually<Compiled> | undefined
  /** Makes these partial records whole. */
  complete?(relatives: readonly string[]): Promise<void>
  /** Without it, the store is read-only. */
  call?(call: Call): Promise<Untyped>
  /** Rejects for a call that a mirror may not make. Gives it with the paths that it comes to, behind symlinks. */
  checkAllowed?(call: Call): Promise<Call>
  urlOf?(relative: string): string | undefined
  /** Whether files must pass a `filter`, which a broken one cannot. */
  readonly filters?: boolean
  /** Whether a file without a record is one that no plugin reads, and that nothing has left out. */
  isUnclaimed?(relative: string): boolean
  /** A regular file that lies inside the root, where the feed has its bytes. */
  findFile?(relative: string): Promise<FileBytes | undefined>
}
