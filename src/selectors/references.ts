import type { Query, Reference, Relation } from '../store/shape.js'
import type { FileRecord } from '../store/types.js'
import { pickAt } from '../util/keyPath.js'
import { childOf, isAboveRoot, isAtOrBelow, toNfc, toRelative } from '../util/paths.js'
import { isPlain, valueAt } from '../util/values.js'
import { targetFinder, warnOfUnknownOptions } from './byId.js'
import { createIndex } from './createIndex.js'

/** Options of `references`. */
export interface ReferenceOptions {
  /** The folder, inside the root, in which paths that start with `!` begin. By default `'models'`. */
  models?: string
  /**
   * Makes the values ids: a file's name without its extension in this folder, or a key of this datafile.
   * @example references('author', { in: '/authors' })
   */
  in?: string
  /**
   * Makes the values ids that the targets have at this key path. `in` is then a folder, a glob, or a file with a list.
   * @example references('members.person_id', { in: 'people/**', by: 'id' })
   */
  by?: string
}

/** Files by their paths without the extension, in one Unicode form. */
const byStem = /* @__PURE__ */ createIndex(({ path }) => toNfc(childOf(path.dir, path.name)))

/** The file whose path is this one with an extension. Of several, the first that has data. */
function named(query: Query, stem: string): FileRecord | undefined {
  const files = query.lookup(byStem, toNfc(stem))
  return files.find(({ type }) => type !== 'image' && type !== 'unknown') ?? files[0]
}

/**
 * A relation that replaces the paths at one key path in `data` (a path, or a list or a map of them)
 * by the data of those files. It goes one step only, so files may refer to each other.
 */
export function references(field: string, options: ReferenceOptions = {}): Relation {
  if (typeof field !== 'string' || field === '')
    throw new TypeError('references needs the name of a field in data.')
  warnOfUnknownOptions('references', options, ['models', 'in', 'by'])
  const { models = 'models', in: among, by } = options
  const targetWithId = by === undefined ? undefined : targetFinder(field, among, by)

  function findId(id: string, source: string, query: Query): unknown {
    const holder = query.get(source) ?? named(query, source)
    const stem = toRelative(`${source}/${id}`)
    const file = holder?.kind === 'directory' && isAtOrBelow(stem, source) ? named(query, stem) : undefined
    const data = holder?.kind === 'file' ? valueAt(holder.data, [id]) : file?.data
    if (data !== undefined) return data
    const cause = !holder
      ? `does not exist${source.includes('*') ? '. A glob needs the option "by"' : ''}`
      : holder.kind === 'file'
        ? 'has no such key'
        : 'has no file with data of that name'
    query.report(`The field "${field}" refers to "${id}", but ${source} ${cause}.`, 'REFERENCE')
    return undefined
  }

  function follow(value: unknown, file: FileRecord, query: Query): unknown {
    if (Array.isArray(value)) return value.map((item) => follow(item, file, query))
    if (isPlain(value)) {
      const [tag, ...others] = Object.keys(value)
      // To YAML, an unquoted `!people.yml` is a tag without a value.
      if (tag?.startsWith('!') && others.length === 0 && !value[tag]) return follow(tag, file, query)
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, follow(item, file, query)]))
    }
    // A table has no null, but an empty cell.
    if (targetWithId && value === '') return undefined
    if (targetWithId) return value === undefined || value === null ? value : targetWithId(value, query)
    if (among && (typeof value === 'string' || typeof value === 'number'))
      return findId(String(value), toRelative(among), query)
    if (typeof value !== 'string') return value

    const base = value.startsWith('!') ? models : value.startsWith('/') ? '' : file.path.dir
    const path = toRelative(`${base}/${value.replace(/^!/, '')}`)
    const isOutside = isAboveRoot(path)
    const target = isOutside ? undefined : query.get(path)
    if (target?.kind === 'file' && target.type !== 'unknown') return target.data
    const cause = isOutside
      ? 'lies outside the root'
      : target
        ? `has no data (${path})`
        : `does not exist (${path})`
    query.report(`The field "${field}" refers to "${value}", which ${cause}.`, 'REFERENCE')
    return undefined
  }

  const relation: Relation = (file, query) => follow(pickAt(file.data, field), file, query)
  return Object.assign(relation, { reference: { field, models, among, by } satisfies Reference })
}
