import type { Eventually } from '../../util/eventually.js'
import type { Parsed, Plugin } from '../../formats/plugin.js'
import type { DiskStats } from '../disk/fileSystem.js'
import type { DiskSource } from '../disk/source.js'

/** A faster way to the result of `plugin.parse`. */
export interface Parser {
  /** `stats` is undefined when the file changed so lately that its times prove nothing. */
  parse(plugin: Plugin, source: DiskSource, stats: DiskStats | undefined): Eventually<Parsed | null>
  /** How many files it has under way on other threads. */
  readonly offThread?: number
  /** The number of files that a pass is about to read. */
  expect?(files: number): void
  /** The store has caught up with the disk. With `closes`, all resources must be released. */
  rest(closes: boolean): Eventually<void>
}
