import type { Eventually } from '../util/eventually.js'
import type { Sink } from '../api/feed.js'
import type { Glob } from '../util/pattern.js'
import type { ExtraSource } from '../sources/extraSource.js'
import type { Disk } from './disk/fileSystem.js'
import type { Parser } from './parse/parser.js'
import type { Backend } from './watch/backend.js'

export interface GitDependencies {
  readonly sink: Sink
  readonly isLive: boolean
  isOnDisk(relative: string): boolean
  /** Where a folder is, behind any symlinks. */
  realPathOf(folder: string): string | undefined
  realFolders(): string[]
  /** Whether a file of this path would have a record. */
  belongs(relative: string): boolean
}

/** A response's body, and the ETag with which to revalidate it. */
export interface CachedResponse {
  readonly bytes: Uint8Array
  readonly type: string
  readonly etag?: string | undefined
  /** The URL of the next page, if its `Link` header names one. */
  readonly next?: string | undefined
}

export interface ResponseCache {
  /** Undefined unless the response under this name was stored with the same key. */
  get(name: string, key: string): CachedResponse | undefined
  set(name: string, key: string, response: CachedResponse): unknown
}

/** What differs between Node and a browser. */
export interface Host extends Disk {
  loadGlob(): Eventually<Glob>
  /** Without it, `fs.watch` is used. */
  loadWatcher?(): Promise<Backend>
  loadParser?(): Promise<Parser>
  loadGit?(deps: GitDependencies): Promise<ExtraSource>
  /** The cache that keeps remote responses between runs. */
  loadResponseCache?(): Promise<ResponseCache>
  /** Set where native events are known not to work. */
  readonly alwaysPolls?: boolean
  /** Overrules the interval in the options. */
  readonly pollMs?: number
}
