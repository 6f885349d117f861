import { marks, type Mark } from './commitLog.js'
import { checkState, recordIn, type State } from './state.js'
import type { FileRecord, RecordChange } from './types.js'

/** All records at one moment, whether a Map or a tree holds them. */
export interface RecordSet {
  readonly mark?: Mark | undefined
  get(relative: string): FileRecord | undefined
  values(): Iterable<FileRecord>
}

export const recordsOf = (state: Pick<State, 'files' | 'shape'>): RecordSet => ({
  mark: marks.get(state.files),
  get: (relative) => recordIn(state, relative),
  values: () => state.files.values(),
})

/** The one place that works out what has changed. It asks the commit log, or else compares all records. */
export function compareRecords(from: RecordSet | undefined, to: RecordSet): RecordChange[] {
  const changes: RecordChange[] = []
  const compare = (path: string, before: FileRecord | undefined, after: FileRecord | undefined): unknown =>
    before === after || changes.push({ path, before, after })
  const [first, second] = [from?.mark, to.mark]
  const paths = first && first.log === second?.log && first.log.pathsBetween(first.version, second.version)
  if (paths) for (const path of paths) compare(path, from!.get(path), to.get(path))
  else {
    for (const after of to.values()) compare(after.path.relative, from?.get(after.path.relative), after)
    for (const before of from?.values() ?? [])
      if (!to.get(before.path.relative)) compare(before.path.relative, before, undefined)
  }
  return changes
}

/**
 * The records that differ between any two states, in no particular order. Folders count, and so does a change of `ui`.
 * Without a first state, every record is new.
 * @example store.subscribe((state, previous) => console.log(changesBetween(previous, state)))
 */
export function changesBetween(previous: State | undefined, state: State): RecordChange[] {
  if (process.env.NODE_ENV !== 'production') for (const one of [previous ?? state, state]) checkState(one)
  return previous?.files === state.files
    ? []
    : compareRecords(previous && recordsOf(previous), recordsOf(state))
}
