import type { State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import type { FilePath } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { isPlain } from '../util/values.js'
import { isFile, selectNode } from './select.js'

/** The keys that lead to a value. */
function keysTo(wanted: unknown, value: unknown): string[] | undefined {
  if (value === wanted) return []
  if (typeof value !== 'object' || value === null) return undefined
  for (const [key, item] of value instanceof Map
    ? value
    : Object.entries(value instanceof Set ? [...value] : value)) {
    const rest = keysTo(wanted, item)
    if (rest) return [String(key), ...rest]
  }
  return undefined
}

/** Throws, naming the file and the field, on a value of which JSON would keep nothing. */
function toJsonValue(value: unknown, state: State): unknown {
  if (typeof value === 'bigint') return String(value)
  if (value instanceof Set) return [...value]
  if (value instanceof Map && [...value.keys()].every((key) => Object(key) !== key))
    return Object.fromEntries(value)
  const isOpaque =
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !isPlain(value) &&
    Object.keys(value).length === 0
  if (!isOpaque && typeof value !== 'function' && typeof value !== 'symbol') return value
  const what = `is a ${isOpaque ? value.constructor?.name : typeof value}, which JSON cannot hold. Turn it into plain data.`
  // A relation may pass on another file's value, so the files' own fields are searched first.
  const records = [...state.files.values()].filter(isFile)
  for (const file of [...records, ...records.map(({ path }) => selectNode<unknown>(state, path.relative)!)]) {
    const keys = keysTo(value, file)
    if (keys) throw new TypeError(`${file.path.relative}: ${keys.join('.')} ${what}`)
  }
  throw new TypeError(`A value ${what}`)
}

interface JsonOptions {
  rewrite?(record: Omit<FileRecord, 'ui'>): unknown
  /** Also gets the paths that a relation returns without their records. */
  rewritePath?(path: FilePath): unknown
  indent?: number | undefined
}

/** A context, or any part of it, as JSON without `ui`. */
export function toJson(
  state: State,
  value: unknown,
  { rewrite = (record) => record, rewritePath = (path) => path, indent }: JsonOptions = {},
): string | undefined {
  // Data may look like a record, but only a real record shares its `path` object with the store.
  const isPath = (path: Untyped): boolean =>
    typeof path?.full === 'string' && state.files.get(path.full)?.path === path
  const isRecord = (item: Partial<FileRecord> | null): item is FileRecord => isPath(item?.path)
  function replace(item: Partial<FileRecord> | null): unknown {
    if (isPath(item)) return rewritePath(item as FilePath)
    if (!isRecord(item)) return typeof item === 'string' || isPlain(item) ? item : toJsonValue(item, state)
    const { ui: _ui, ...record } = item
    const rewritten = rewrite(record) as Untyped
    return rewritten?.toJSON instanceof Function ? rewritten.toJSON() : toJsonValue(rewritten, state)
  }
  return JSON.stringify(value, (_key, item: Partial<FileRecord> | null) => replace(item), indent)
}
