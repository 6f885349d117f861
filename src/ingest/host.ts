import type { Glob } from '../store/pattern.js'
import type { Eventually } from './eventually.js'
import type { DiskStats, FileSystem } from './fileSystem.js'
import type { Parsed, Plugin, Source } from './plugin.js'

export interface FolderWatch {
  /** The folder's real path, and its identity when watching was asked for. */
  readonly real: string
  readonly identity: string
  /** `name` is null when anything may have changed, the folder itself included. */
  onEvent(event: string, name: string | null): void
  onError(error: Error): void
}

/** Starts to watch one folder, or declines it. `armed` settles once no event can be missed. */
export type WatchFolder = (watch: FolderWatch) => { armed: Promise<void>; close(): Promise<void> } | undefined

/** A faster way to the result of `plugin.parse`. */
export interface Parser {
  /** `stats` is undefined when the file changed so lately that its times prove nothing. */
  parse(plugin: Plugin, source: Source, stats: DiskStats | undefined): Eventually<Parsed | null>
  /** How many files it has under way on other threads. */
  readonly elsewhere?: number
  /** The number of files that a pass is about to read. */
  expect?(files: number): void
  /** The store has caught up with the disk; or, when it `closes`, must let go of everything. */
  rest(closes: boolean): Eventually<void>
}

/** What differs between Node and a browser. */
export interface Host {
  readonly fs: FileSystem
  /** Absolute, with forward slashes and no trailing one. */
  readonly root: string
  loadGlob(): Eventually<Glob>
  /** Reads UTF-8 without a detour through bytes. */
  readUtf8?(path: string): string
  /** Whether a file can be found under another letter case than its own. */
  readonly ignoresCase?: boolean
  /** Without it, `fs.watch` is used. */
  loadWatcher?(): Promise<WatchFolder>
  loadParser?(): Promise<Parser>
  /** Set where native events are known not to work. */
  readonly alwaysPolls?: boolean
}
