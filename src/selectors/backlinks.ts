import { weakMapMemoize } from 'reselect'
import { toNfc } from '../util/paths.js'
import type { Relation } from '../store/shape.js'
import type { FileRecord } from '../store/types.js'
import { dependencyOn, linkTargets, type TreeQuery } from './relationQuery.js'
import { walk, type Folder } from './tree.js'

const referrersIn = /* @__PURE__ */ weakMapMemoize((tree: Folder) => {
  const referrers = new Map<string, FileRecord[]>()
  walk(tree, (record) => {
    for (const target of linkTargets(record))
      if (!referrers.get(target)?.push(record)) referrers.set(target, [record])
  })
  return referrers
})

const linkingTo = (query: TreeQuery, relative: string): readonly FileRecord[] =>
  referrersIn(query.treeFor(dependencyOn('links', relative))).get(toNfc(relative)) ?? []

/**
 * A relation that lists the pages that link to a file, each as `{ kind, path, type, data }`, and with `route` its `url` and `title`.
 * It needs `pages({ links: true })`.
 */
export function backlinks(): Relation {
  const relation: Relation = (file, query) =>
    linkingTo(query as TreeQuery, file.path.relative).map(({ kind, path, type, data, url, title }) => ({
      kind,
      path,
      type,
      data,
      ...(title && { url, title }),
    }))
  return Object.assign(relation, { readsLinks: true })
}
