import { targetsOf } from '../links/url.js'
import { toNfc } from '../util/paths.js'
import { toMatcher, type Glob, type Matcher, type Pattern } from '../util/pattern.js'
import type { Query } from '../store/shape.js'
import type { FileRecord } from '../store/types.js'
import { NO_UI } from '../store/ui.js'
import { extend } from '../util/values.js'
import { folderAt, pathInTree, recordAt, walk, type Folder } from './tree.js'

/** Something a relation has read: a string for a path or a folder's listing, a matcher for a pattern. */
export type Dependency = string | Matcher

/** The built-in relations also read the tree itself. That keeps their lookups out of bundles that do not use them. */
export interface TreeQuery extends Query {
  /** The tree, for a lookup whose result changes only with this dependency. */
  treeFor(dependency: Dependency): Folder
}

export const linkTargets = (record: FileRecord | undefined): Set<string> =>
  new Set(targetsOf(record).flatMap((path) => (path && path !== record!.path.relative ? toNfc(path) : [])))

/** `links` and `named` are the lookups of `backlinks` and `references`. */
export const dependencyOn = (
  kind: 'record' | 'files' | 'folders' | 'links' | 'named',
  path: string,
): Dependency => `${kind} ${toNfc(path)}`

// Opening a folder must not change the context, so relations see folders without their `ui`.
const plainFolders = new WeakMap<object, FileRecord>()
function withoutUi(record: FileRecord): FileRecord {
  if (record.kind === 'file') return record
  let plain = plainFolders.get(record.path)
  if (!plain) plainFolders.set(record.path, (plain = extend(record, { ui: NO_UI })))
  return plain
}

/** Runs relations' queries on one state, and records what each relation read. */
export class RelationQueries {
  #matches = new Map<unknown, { matcher: Matcher; files: FileRecord[] }>()

  constructor(
    private tree: Folder,
    private glob: Glob,
  ) {}

  open(dependencies: Set<Dependency>, report: Query['report']): TreeQuery {
    const list = (folder: string): readonly FileRecord[] => {
      dependencies.add(dependencyOn('files', folder))
      return folderAt(this.tree, folder)?.children ?? []
    }
    return {
      get: (path) => {
        const relative = pathInTree(this.tree, path)
        dependencies.add(dependencyOn('record', relative))
        const record = recordAt(this.tree, relative)
        return record && withoutUi(record)
      },
      siblings: ({ path }) =>
        list(path.dir).filter((other) => other.kind === 'file' && other.path.base !== path.base),
      children: (folder) => {
        const relative = typeof folder === 'string' ? pathInTree(this.tree, folder) : folder.path.relative
        dependencies.add(dependencyOn('folders', relative))
        return list(relative).map(withoutUi)
      },
      match: (pattern) => {
        const { matcher, files } = this.#match(pattern)
        dependencies.add(matcher)
        return [...files]
      },
      treeFor: (dependency) => (dependencies.add(dependency), this.tree),
      report,
    }
  }

  /** Files that ask for the same pattern share one walk. */
  #match(pattern: Pattern): { matcher: Matcher; files: FileRecord[] } {
    const parts = [pattern].flat()
    const key = parts.some((part) => typeof part === 'function')
      ? pattern
      : parts.map((part) => `${typeof part} ${String(part)}`).join('\n')
    let found = this.#matches.get(key)
    if (!found) {
      const matcher = toMatcher(pattern, this.glob)
      const files: FileRecord[] = []
      walk(
        this.tree,
        (record) => record.kind === 'file' && matcher(record.path.relative) && files.push(record),
      )
      this.#matches.set(key, (found = { matcher, files }))
    }
    return found
  }
}
