import type { Entries } from './folders.js'
import type { State } from './state.js'
import type { FileRecord, RecordChange, Ui } from './types.js'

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
  /** Returns the records that the batch changed. */
  deliver(batch: Batch): readonly RecordChange[]
  /** Raises the store's `error` event. */
  report(thrown: unknown): void
}
