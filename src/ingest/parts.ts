import type { Core } from '../store/core.js'
import type { Host } from './host.js'
import type { Ledger } from './ledger.js'
import type { Settings } from './options.js'
import type { Outbox } from './outbox.js'
import type { Pipeline } from './pipeline.js'
import type { Scope } from './scope.js'
import type { Watcher } from './watch/watcher.js'

/** What the stages of one store's ingestion share. */
export interface Parts {
  readonly core: Core
  readonly host: Host
  readonly settings: Settings
  readonly scope: Scope
  readonly pipeline: Pipeline
  readonly ledger: Ledger
  readonly outbox: Outbox
  /** Undefined in a store that is only loaded. */
  readonly watcher: Watcher | undefined
}
