import { targetsOf } from '../links/url.js'
import type { Relation } from '../store/shape.js'
import type { FileRecord } from '../store/types.js'
import { toNfc } from '../util/paths.js'
import { remembered } from '../util/values.js'
import { indexOver } from './createIndex.js'

/** Pages by the paths that they link to, in one Unicode form. A lazy index has all of these fields. */
export const byLinkTarget = /* @__PURE__ */ indexOver(
  (page) => targetsOf(page).flatMap((path) => (path && path !== page.path.relative ? toNfc(path) : [])),
  ['type', 'links', 'targets', 'url', 'title', 'data'],
)

const backlinkOf = new WeakMap<FileRecord, object>()

/** The same object for as long as the page is, so that a long list is quick to compare with its last version. */
export const toBacklink = (page: FileRecord): object =>
  remembered(backlinkOf, page, () => {
    const { kind, path, type, data, url, title } = page
    return Object.freeze({ kind, path, type, data, ...(title && { url, title }) })
  })

/**
 * A relation that lists the pages that link to a file, each as `{ kind, path, type, data }`, and with `route` its `url` and `title`.
 * It needs `pages({ links: true })`.
 */
export function backlinks(): Relation {
  const relation: Relation = (file, query) =>
    query.lookup(byLinkTarget, toNfc(file.path.relative)).map(toBacklink)
  return Object.assign(relation, { readsLinks: true })
}
