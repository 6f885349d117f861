import type { Limits } from '../formats/limits.js'
import type { Plugin } from '../formats/plugin.js'
import type { Disk } from '../ingest/disk/fileSystem.js'
import type { DiskSource } from '../ingest/disk/source.js'
import type { Eventually } from '../store/eventually.js'
import type { State } from '../store/state.js'
import type { Entry, FileRecord } from '../store/types.js'

/** What writing needs of the store whose disk it changes. */
export interface WriteContext {
  readonly disk: Disk
  readonly limits: Limits
  encodingOf(relative: string): string | undefined
  isIgnored(relative: string): boolean
  isRemote(relative: string): boolean
  isFilteredOut(relative: string): boolean
  /** The plugin that takes a path into the store. */
  pluginAt(relative: string): Plugin | undefined
  state(): State
  /** A file's record, if the disk still has the bytes that it came from, and no hook or schema has changed its data. */
  currentRecord(relative: string): FileRecord | undefined
  /** What the store would make of these bytes; undefined if its filter would leave them out. */
  validate(plugin: Plugin, source: DiskSource): Eventually<Entry | undefined>
  /** Runs work on the disk while ingestion is paused. Then one commit shows the paths that it gives. */
  showAfter(work: () => Promise<readonly string[]>): Promise<void>
}
