import { selectContext, selectNode } from '../../selectors/select.js'
import { toJson } from '../../selectors/toJson.js'
import { recordIn } from '../../store/state.js'
import { valueAt } from '../../util/values.js'
import type { PublicView } from './publicView.js'

/** Follows a key such as `dir.posts.yml.data`, in which a name may have dots of its own. */
function pick(value: unknown, key: string): unknown {
  for (let end = key.length; end > 0; end = key.lastIndexOf('.', end - 1)) {
    const found = valueAt(value, [key.slice(0, end)])
    const rest = found === undefined || end === key.length ? found : pick(found, key.slice(end + 1))
    if (rest !== undefined) return rest
  }
  return undefined
}

/** The JSON under `/api`: of the node at a path, or of the context. Undefined when there is none. */
export function describe(
  publicView: PublicView,
  relative: string | undefined,
  key: string | null,
): string | undefined {
  const state = publicView.state()
  if (relative !== undefined && !recordIn(state, relative)) return undefined
  const node = relative === undefined ? selectContext(state) : selectNode(state, relative)
  const json = toJson(state, node, {
    rewrite: ({ error, ...record }) => ({
      ...record,
      ...(error && { error: { ...error, message: publicView.scrub(error.message) } }),
    }),
    rewritePath: (path) => ({ ...path, full: path.relative }),
  })
  // From the JSON, which has none of the server's paths and no `ui`.
  return key && json ? JSON.stringify(pick(JSON.parse(json), key)) : json
}
