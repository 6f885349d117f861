import type { Query, Shape } from '../store/shape.js'
import type { FileRecord } from '../store/types.js'
import { NO_UI } from '../store/ui.js'
import { toNfc } from '../util/paths.js'
import { toMatcher, type Matcher, type Pattern } from '../util/pattern.js'
import { extend, remembered } from '../util/values.js'
import type { IndexTable, Tabled } from './indexTable.js'
import { folderAt, pathInTree, recordAt, walk, type Revision } from './tree.js'

/**
 * Something that a relation has read: a string for a path, a folder's listing or a key, and a matcher for a pattern.
 * An index is listed too, so that it is known which keys a change touches.
 */
export type Dependency = string | Matcher | IndexTable

export const dependencyOn = (kind: 'record' | 'files' | 'folders', path: string): Dependency =>
  `${kind} ${toNfc(path)}`

// Opening a folder must not change the context, so relations see folders without their `ui`.
const plainFolders = new WeakMap<object, FileRecord>()
const withoutUi = (record: FileRecord): FileRecord =>
  record.kind === 'file' ? record : remembered(plainFolders, record.path, () => extend(record, { ui: NO_UI }))

/** Runs relations' queries on one state, and records what each relation read. */
export class RelationQueries {
  #matches = new Map<unknown, { matcher: Matcher; files: FileRecord[] }>()

  constructor(
    private shape: Shape,
    private records: Revision,
  ) {}

  open(dependencies: Set<Dependency>, report: Query['report']): Query {
    const { shape, records } = this
    const tree = records.root
    const list = (folder: string): readonly FileRecord[] => {
      dependencies.add(dependencyOn('files', folder))
      return folderAt(tree, folder)?.children ?? []
    }
    return {
      get: (path) => {
        const relative = pathInTree(tree, path)
        dependencies.add(dependencyOn('record', relative))
        const record = recordAt(tree, relative)
        return record && withoutUi(record)
      },
      siblings: ({ path }) =>
        list(path.dir).filter((other) => other.kind === 'file' && other.path.base !== path.base),
      children: (folder) => {
        const relative = typeof folder === 'string' ? pathInTree(tree, folder) : folder.path.relative
        dependencies.add(dependencyOn('folders', relative))
        return list(relative).map(withoutUi)
      },
      match: (pattern) => {
        const { matcher, files } = this.#match(pattern)
        dependencies.add(matcher)
        return [...files]
      },
      lookup: (index, key) => (index as unknown as Tabled).table.lookUp(shape, records, key, dependencies),
      report,
    }
  }

  /** Files that ask for the same pattern share one walk. */
  #match(pattern: Pattern): { matcher: Matcher; files: FileRecord[] } {
    const parts = [pattern].flat()
    const key = parts.some((part) => typeof part === 'function')
      ? pattern
      : parts.map((part) => `${typeof part} ${String(part)}`).join('\n')
    return remembered(this.#matches, key, () => {
      const matcher = toMatcher(pattern, this.shape.glob!)
      const files: FileRecord[] = []
      walk(
        this.records.root,
        (record) => record.kind === 'file' && matcher(record.path.relative) && files.push(record),
      )
      return { matcher, files }
    })
  }
}
