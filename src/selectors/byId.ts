import { warn } from '../store/events.js'
import type { Query, Relation } from '../store/shape.js'
import { aString } from '../util/checkOptions.js'
import { idsAt, toKeyPath } from '../util/keyPath.js'
import { orFolder, toMatcher } from '../util/pattern.js'
import { smallGlob } from '../util/smallGlob.js'
import { groupBy, remembered } from '../util/values.js'
import { toBacklink } from './backlinks.js'
import { createIndex, type FileIndex } from './createIndex.js'
import { byPath } from './patchSorted.js'

/** Options of `referencedBy`. */
export interface ReferencedByOptions {
  /** The folder or the glob of the files that refer. By default, all files. */
  from?: string
  /** The key path of this file's own id. */
  by: string
}

export function warnOfUnknownOptions(owner: string, options: object, known: readonly string[]): void {
  for (const name of Object.keys(options))
    if (!known.includes(name))
      warn(`${owner} has no option "${name}", and ignores it. Known: ${known.join(', ')}.`)
}

/** The key of the files whose ids cannot be known. */
const BROKEN = '\0'

/** The files in a folder or a glob, by the ids at a key path. */
function indexById(among: string | undefined, path: string): FileIndex<string> {
  if (among !== undefined && typeof among !== 'string')
    throw new TypeError('The option "in" or "from" must be one folder or glob, such as "{a,b}/**".')
  const isAmong = toMatcher(orFolder(among ?? '**'), smallGlob)
  const keyPath = toKeyPath(path)
  // The path comes first, so that a lazy store need not load the others.
  return createIndex((file) =>
    !isAmong(file.path.relative)
      ? undefined
      : file.type === 'unknown'
        ? file.error && BROKEN
        : idsAt(keyPath, file.data).filter(Boolean),
  )
}

/** Returns a function that gives the data with an id, or reports that there is none. */
export function targetFinder(
  field: string,
  among: string | undefined,
  by: string,
): (id: unknown, query: Query) => unknown {
  if (typeof by !== 'string' || by === '')
    throw new TypeError('The option "by" of references must be a key path.')
  const [index, keyPath] = [indexById(among, by), toKeyPath(by)]
  const rowsById = new WeakMap<object, Map<string, unknown[]>>()
  return (written, query) => {
    const id = written instanceof Date ? written.toJSON() : String(written)
    const [target] = query.lookup(index, id)
    if (!target) {
      const [broken] = query.lookup(index, BROKEN)
      const hint = broken ? ` It may be in a file that is broken, such as ${broken.path.relative}.` : ''
      return query.report(
        `The field "${field}" refers to "${id}", but no file${among ? ` in ${among}` : ''} has that ${by}.${hint}`,
        'REFERENCE',
      )
    }
    const data: unknown = target.data
    if (!Array.isArray(data)) return data
    const rows = remembered(rowsById, data, () => groupBy(data, (row) => idsAt(keyPath, row)[0] ?? ''))
    return rows.get(id)?.[0] ?? data.find((row) => idsAt(keyPath, row).includes(id))
  }
}

/**
 * A relation that lists the files which have this file's id at a key path, each as `{ kind, path, type, data }`.
 * @example referencedBy('members.person_id', { from: 'committees/**', by: 'id' })
 */
export function referencedBy(field: string, options: ReferencedByOptions): Relation {
  if (![field, options?.by].every(aString[1]))
    throw new TypeError(
      'referencedBy needs a key path, and the option "by": the key path of this file\'s id.',
    )
  warnOfUnknownOptions('referencedBy', options, ['from', 'by'])
  const [index, ownIds] = [indexById(options.from, field), toKeyPath(options.by)]
  const relation: Relation = (file, query) =>
    [...new Set(idsAt(ownIds, file.data).flatMap((id) => query.lookup(index, id)))]
      .sort(byPath)
      .map(toBacklink)
  return Object.assign(relation, { referrers: options.from ?? '**' })
}
