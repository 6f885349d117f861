import type { Sink } from '../store/feed.js'
import type { Entry, FileRecord } from '../store/types.js'

/** Something besides the disk that has a say in a store's records. It delivers its own news. */
export interface ExtraSource {
  /** Amends a batch of the disk's, just before it is committed. */
  amend(changes: Map<string, Entry | undefined>): void
  /** The disk has been read. The store is ready, or refreshed, when this resolves. */
  catchUp(): Promise<void>
  /** The watcher has heard of a file that the store ignores. */
  onIgnored?(name: string): void
  close(): void
}

/** A record as its source would deliver it again. */
export function toEntryAgain({ ui: _ui, ...entry }: FileRecord, sink: Sink): Entry {
  return sink.isOutside(entry) ? { ...entry, isOutside: true } : entry
}

/** The same store, with another way in for batches. */
export const withDelivery = (sink: Sink, deliver: Sink['deliver']): Sink => ({
  get state() {
    return sink.state
  },
  get closed() {
    return sink.closed
  },
  recordAt: sink.recordAt,
  isListed: sink.isListed,
  isOutside: sink.isOutside,
  report: sink.report,
  deliver,
})
