import type { ExtraSource } from '../sources/extraSource.js'
import type { GitDependencies } from '../sources/git/types.js'
import type { ResponseCache } from '../sources/remote/types.js'
import type { Eventually } from '../util/eventually.js'
import type { Glob } from '../util/pattern.js'
import type { Disk } from './disk/fileSystem.js'
import type { Parser } from './parse/parser.js'
import type { Backend } from './watch/backend.js'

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
