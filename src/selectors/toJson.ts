import type { State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'

/** A context, or any part of it, as JSON without `ui`. `rewrite` may change each record. */
export function toJson(
  state: State,
  value: unknown,
  rewrite: (record: Omit<FileRecord, 'ui'>) => unknown = (record) => record,
  indent?: number,
): string | undefined {
  // Data may look like a record, but only a record has the very `path` object that the store has.
  const isRecord = (item: Partial<FileRecord> | null): item is FileRecord =>
    typeof item?.path?.full === 'string' && state.files.get(item.path.full)?.path === item.path
  function replace(item: Partial<FileRecord> | null): unknown {
    if (!isRecord(item)) return item
    const { ui: _ui, ...record } = item
    return rewrite(record)
  }
  return JSON.stringify(value, (_key, item: Partial<FileRecord> | null) => replace(item), indent)
}
