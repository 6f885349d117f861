import type { Store } from '../store/state.js'
import { nodeHandler, type Handler } from '../transport/server/handler.js'
import { createRoutes, type HandlerOptions } from '../transport/server/routes.js'
import { describe } from './describe.js'

export type { Handler } from '../transport/server/handler.js'
export type { HandlerOptions } from '../transport/server/routes.js'
export { toSnapshot, type SnapshotOptions } from '../transport/server/toSnapshot.js'

/** Serves a store to `connect`, and its context as JSON under `/api`. */
export const createHandler = (store: Store, options: HandlerOptions = {}): Handler =>
  nodeHandler(createRoutes(store, options, describe))
