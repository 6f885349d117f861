export {
  createFetchHandler,
  createHandler,
  type FetchHandlerOptions,
} from '../transport/server/createHandler.js'
export type { Handler } from '../transport/server/handler.js'
export type { HandlerOptions } from '../transport/server/routes.js'
export { toSnapshot, type SnapshotOptions } from '../transport/server/toSnapshot.js'
