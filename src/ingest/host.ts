import type { Call, GitActions } from '../editing/calls.js'
import type { ExtraSource } from '../sources/extraSource.js'
import type { GitDependencies } from '../sources/git/types.js'
import type { ResponseCache } from '../sources/remote/types.js'
import type { Problem } from '../store/types.js'
import type { Eventually } from '../util/eventually.js'
import type { Glob } from '../util/pattern.js'
import type { Scope } from './compare/scope.js'
import type { Disk } from './disk/fileSystem.js'
import type { Parser } from './parse/parser.js'
import type { Backend } from './watch/backend.js'

/** What a cache needs to know of which files belong in the store. */
export type CacheScope = Pick<Scope, 'ignoresPath' | 'isTooDeep' | 'claim'>

/** Stands between the store and a folder that has only promises. The host's `fs` then reads the cache. */
export interface DiskCache {
  /** Why the folder as a whole cannot be read. */
  readonly errors: readonly Problem[]
  /** Rejects if the folder cannot be read. With `onChange`, it reports changes from then on. */
  open(scope: CacheScope, onChange: ((relative: string, isNamed: boolean) => void) | undefined): Promise<void>
  /** Makes the cache equal to the folder at and below these paths. The `named` files are read even if their times are unchanged. */
  refresh(paths: readonly string[], named: ReadonlySet<string>): Promise<void>
  /** The same for all that a call reads. */
  refreshFor(call: Call): Promise<void>
  close(): void
}

/** What differs between Node and a browser. */
export interface Host extends Disk {
  readonly cache?: DiskCache
  loadGlob(): Eventually<Glob>
  /** Without it, `fs.watch` is used. */
  loadWatcher?(): Promise<Backend>
  loadParser?(): Promise<Parser>
  loadGit?(deps: GitDependencies): Promise<ExtraSource>
  /** Where the `git` command can run. */
  loadGitActions?(): Promise<GitActions>
  /** The cache that keeps remote responses between runs. */
  loadResponseCache?(): Promise<ResponseCache>
  /** Set where native events are known not to work. */
  readonly alwaysPolls?: boolean
  /** Overrules the interval in the options. */
  readonly pollMs?: number
}
