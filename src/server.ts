import { selectContext, selectNode } from './selectors/index.js'
import { toJson } from './selectors/toJson.js'
import { coreOf } from './store/core.js'
import type { Store } from './store/types.js'
import { checkHandlerOptions, handlerFor, type Handler, type HandlerOptions } from './transport/handler.js'
import { withoutServerPaths } from './transport/withoutServerPaths.js'

export { toSnapshot, type SnapshotOptions } from './transport/toSnapshot.js'
export type { Handler, HandlerOptions }

/** Serves a store to `connect`, and its context as JSON under `/api`. */
export function createHandler(store: Store, options: HandlerOptions = {}): Handler {
  checkHandlerOptions(options)
  const core = coreOf(store)
  return handlerFor(store, options, (relative) => {
    const state = store.getState()
    if (relative !== undefined && !core.recordAt(relative)) return undefined
    const node = relative === undefined ? selectContext(state) : selectNode(state, relative)
    return toJson(state, node, ({ path, error, ...record }) => {
      if (!options.outside && core.outside.has(path)) return undefined
      const message = error && withoutServerPaths(core, error.message)
      return {
        ...record,
        path: { ...path, full: path.relative },
        ...(error && { error: { ...error, message } }),
      }
    })
  })
}
