import type { Eventually } from '../store/eventually.js'
import type { Glob } from '../store/pattern.js'
import type { Disk } from './disk/fileSystem.js'
import type { Parser } from './parse/parser.js'
import type { Backend } from './watch/backend.js'

/** What differs between Node and a browser. */
export interface Host extends Disk {
  loadGlob(): Eventually<Glob>
  /** Without it, `fs.watch` is used. */
  loadWatcher?(): Promise<Backend>
  loadParser?(): Promise<Parser>
  /** Set where native events are known not to work. */
  readonly alwaysPolls?: boolean
  /** Overrules the interval in the options. */
  readonly pollMs?: number
}
