import type { Relation } from '../store/shape.js'
import type { LinkQuery } from './query.js'

/**
 * A relation that lists the pages that link to a file, each as `{ kind, path, type, data }`, and with `route` its `url` and `title`.
 * It needs `pages({ links: true })`.
 */
export function backlinks(): Relation {
  const relation: Relation = (file, query) =>
    (query as LinkQuery).linkingTo(file.path.relative).map(({ kind, path, type, data, url, title }) => ({
      kind,
      path,
      type,
      data,
      ...(title && { url, title }),
    }))
  return Object.assign(relation, { readsLinks: true })
}
