import { selectContext, selectNode } from './selectors/index.js'
import { toJson } from './selectors/toJson.js'
import { coreOf, type Core } from './store/core.js'
import type { State, Store } from './store/types.js'
import { checkHandlerOptions, handlerFor, type Handler, type HandlerOptions } from './transport/handler.js'
import { withoutServerPaths } from './transport/withoutServerPaths.js'

export { toSnapshot, type SnapshotOptions } from './transport/toSnapshot.js'
export type { Handler, HandlerOptions }

/** Gives the state without the files from outside the root, so that no relation passes their data on. */
function insideState(core: Core): () => State {
  const shape = { ...core.state.shape }
  const states = new WeakMap<State, State>()
  return () => {
    const { state } = core
    if (!states.has(state)) {
      const inside = [...state.files].filter(
        ([, { kind, path }]) => kind !== 'file' || !core.outside.has(path),
      )
      states.set(
        state,
        inside.length < state.files.size ? { ...state, shape, files: new Map(inside) } : state,
      )
    }
    return states.get(state)!
  }
}

/** Serves a store to `connect`, and its context as JSON under `/api`. */
export function createHandler(store: Store, options: HandlerOptions = {}): Handler {
  checkHandlerOptions(options)
  const core = coreOf(store)
  const currentState = options.outside ? store.getState : insideState(core)
  return handlerFor(store, options, (relative) => {
    const state = currentState()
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
