import { targetsOf } from '../links/url.js'
import type { Relation } from '../store/shape.js'
import { toNfc } from '../util/paths.js'
import { indexOver } from './createIndex.js'

/** Pages by the paths that they link to, in one Unicode form. A lazy index has all of these fields. */
export const byLinkTarget = /* @__PURE__ */ indexOver(
  (page) => targetsOf(page).flatMap((path) => (path && path !== page.path.relative ? toNfc(path) : [])),
  ['type', 'links', 'targets', 'url', 'title', 'data'],
)

/**
 * A relation that lists the pages that link to a file, each as `{ kind, path, type, data }`, and with `route` its `url` and `title`.
 * It needs `pages({ links: true })`.
 */
export function backlinks(): Relation {
  const relation: Relation = (file, query) =>
    query.lookup(byLinkTarget, toNfc(file.path.relative)).map(({ kind, path, type, data, url, title }) => ({
      kind,
      path,
      type,
      data,
      ...(title && { url, title }),
    }))
  return Object.assign(relation, { readsLinks: true })
}
