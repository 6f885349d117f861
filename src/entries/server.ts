import { selectContext, selectNode } from '../selectors/select.js'
import { toJson } from '../selectors/toJson.js'
import { recordIn, type Store } from '../store/state.js'
import { handlerFor, type Describe, type Handler, type HandlerOptions } from '../transport/server/handler.js'

export type { Handler, HandlerOptions } from '../transport/server/handler.js'
export { toSnapshot, type SnapshotOptions } from '../transport/server/toSnapshot.js'

/** The JSON under `/api`. It is here, and not with the other routes, because it needs the selectors. */
const describe: Describe = (outgoing, relative) => {
  const state = outgoing.state()
  if (relative !== undefined && !recordIn(state, relative)) return undefined
  const node = relative === undefined ? selectContext(state) : selectNode(state, relative)
  return toJson(state, node, ({ path, error, ...record }) => ({
    ...record,
    path: { ...path, full: path.relative },
    ...(error && { error: { ...error, message: outgoing.scrub(error.message) } }),
  }))
}

/** Serves a store to `connect`, and its context as JSON under `/api`. */
export const createHandler = (store: Store, options: HandlerOptions = {}): Handler =>
  handlerFor(store, options, describe)
