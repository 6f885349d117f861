import { selectContext, selectNode } from '../selectors/select.js'
import { toJson } from '../selectors/toJson.js'
import { recordIn } from '../store/state.js'
import type { Describe } from '../transport/server/routes.js'

/** The JSON under `/api`. It is here, and not with the other routes, because it needs the selectors. */
export const describe: Describe = (outgoing, relative) => {
  const state = outgoing.state()
  if (relative !== undefined && !recordIn(state, relative)) return undefined
  const node = relative === undefined ? selectContext(state) : selectNode(state, relative)
  return toJson(state, node, ({ path, error, ...record }) => ({
    ...record,
    path: { ...path, full: path.relative },
    ...(error && { error: { ...error, message: outgoing.scrub(error.message) } }),
  }))
}
