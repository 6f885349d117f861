import type { Change } from './batch.js'
import type { Changes } from './folders.js'
import type { State } from './state.js'
import type { Entry, FileRecord, Ui } from './types.js'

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

/** What fills a store: the disk, a server or a snapshot. */
export interface Feed {
  refresh(): Promise<void>
  close(): Promise<void>
  canRender(file: FileRecord): boolean
  /** The plugin sees the files of `state`, and no others. */
  render(relative: string, state?: State): Promise<string>
  /** A regular file that lies inside the root, where the feed has its bytes. */
  findFile?(relative: string): Promise<FileBytes | undefined>
}
