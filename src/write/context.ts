import type { Call, GitActions } from '../editing/calls.js'
import type { Limits } from '../formats/limits.js'
import type { Plugin } from '../formats/plugin.js'
import type { Disk } from '../ingest/disk/fileSystem.js'
import type { DiskSource } from '../ingest/disk/source.js'
import type { Hosting } from '../links/resolve.js'
import type { DerivedOptions } from '../store/shape.js'
import type { Entry, FileRecord } from '../store/types.js'
import type { Eventually } from '../util/eventually.js'
import type { FilePath } from '../util/paths.js'
import type { JournalDisk } from './journal/disk.js'

/** The option `unique`. Changes are the records after a write, by path. */
export interface UniqueCheck {
  covers(relative: string): boolean
  check(changes: ReadonlyMap<string, Entry | undefined>): unknown
  guard(changes: ReadonlyMap<string, Entry | undefined>, work: () => Promise<void>): Promise<void>
}

/** What writing needs of the store whose disk it changes. */
export interface WriteContext {
  /** With a `journalDisk`, its `fs` is only a cache, and each change is made as a transaction on that. */
  readonly disk: Disk & { readonly journalDisk?: JournalDisk | undefined }
  /** Brings such a cache up to date for a call. */
  refreshFor?(call: Call): Promise<void>
  /** Whether a file at this path would have a record, with or without a plugin. */
  belongs(relative: string): boolean
  loadGit?(): Promise<GitActions>
  /** Resolves when the records' `git` is current. */
  refreshGit(): Promise<void>
  readonly limits: Limits
  encodingOf(relative: string): string | undefined
  isIgnored(relative: string): boolean
  /** For a record that comes from a source: the option that has that source. */
  sourceOptionOf(relative: string): string | undefined
  isFilteredOut(relative: string): boolean
  /** The plugin that takes a path into the store. */
  pluginAt(relative: string): Plugin | undefined
  recordAt(relative: string): Entry | undefined
  /** Whether files must pass a `filter`, which a broken one cannot. */
  readonly filters: boolean
  jsonSchemaAt(relative: string): Promise<unknown>
  readonly uniqueValues: UniqueCheck | undefined
  readonly relations: DerivedOptions['relations']
  readonly hosting: Hosting | undefined
  /** With `route`: the URL that a page would have at a path. */
  readonly urlAt: ((page: Entry, path: FilePath) => string | undefined) | undefined
  /** A file has moved and got new bytes, so its inode cannot show where it came from. */
  noteMove(from: string, to: string): void
  /** A file's record, if the disk still has the bytes that it came from, and no hook or schema has changed its data. */
  currentRecord(relative: string): FileRecord | undefined
  /** What the store would make of these bytes; undefined if its filter would leave them out. */
  validate(plugin: Plugin | null, source: DiskSource): Eventually<Entry | undefined>
  /** Runs work on the disk while ingestion is paused. Then one commit shows the paths that it gives. */
  showAfter(work: () => Promise<readonly string[]>): Promise<void>
}
