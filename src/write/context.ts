import type { Limits } from '../formats/limits.js'
import type { Plugin } from '../formats/plugin.js'
import type { Disk } from '../ingest/disk/fileSystem.js'
import { DiskSource } from '../ingest/disk/source.js'
import type { Eventually } from '../store/eventually.js'
import type { State } from '../store/state.js'
import type { Entry } from '../store/types.js'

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
  /** What the store would make of these bytes; undefined if its filter would leave them out. */
  validate(plugin: Plugin, source: DiskSource): Eventually<Entry | undefined>
  /** Runs work on the disk while ingestion is paused. Then one commit shows the paths that it gives. */
  showAfter(work: () => Promise<readonly string[]>): Promise<void>
}
