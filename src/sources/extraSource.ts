import type { Sink } from '../store/sink.js'
import type { Entry, FileRecord } from '../store/types.js'

/** A source of records or fields besides the disk, such as git or `remote`. It delivers its own changes. */
export interface ExtraSource {
  /** Changes a batch from the disk, just before it is committed. */
  amend(changes: Map<string, Entry | undefined>): void
  /** The disk has been read. The store is ready, or refreshed, when this resolves. */
  catchUp(): Promise<void>
  /** Called for a watcher event about a file that the store ignores. */
  onIgnored?(name: string): void
  close(): void
}

/** A record as its source would deliver it again. */
export const recordToEntry = ({ ui: _ui, ...entry }: FileRecord): Entry => entry

/** The same sink, with another `deliver` function. */
export const withDelivery = (sink: Sink, deliver: Sink['deliver']): Sink => ({
  get state() {
    return sink.state
  },
  get closed() {
    return sink.closed
  },
  recordAt: sink.recordAt,
  isListed: sink.isListed,
  report: sink.report,
  deliver,
})
