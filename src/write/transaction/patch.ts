import { groupBy } from '../../util/values.js'
import type { FileDiff } from './diff.js'

/** One thing that a call does to one file: it moves it, or makes, changes or removes it. */
export interface StagedEvent extends FileDiff {
  /** The same for all events of one file, whatever its name. */
  readonly file: object
}

const isRemoval = ({ to, after }: StagedEvent): boolean => !to && !after
const isCreation = ({ before, after }: StagedEvent): boolean => !before && Boolean(after)

/**
 * Gives each event its part of one patch for the whole transaction. `git apply` does not replay a history: it takes
 * a rename's source from the files as they were, and removes all files before it writes any. So a file goes straight
 * to its last name, and one that is removed in the end is never changed.
 */
export function toPatch(events: readonly StagedEvent[]): Map<StagedEvent, FileDiff> {
  const histories = [...groupBy(events, ({ file }) => file).values()]
  const oldNames = new Set(histories.flatMap(([first]) => (isCreation(first!) ? [] : first!.path)))
  const patch = new Map<StagedEvent, FileDiff>()
  for (const history of histories) {
    const [first, last] = [history[0]!, history.at(-1)!]
    const { mode } = first
    const writes = history.filter(({ to }) => !to)
    const before = writes[0]?.before
    if (isRemoval(last)) {
      // At the moment when it left its name, which another file may take afterwards.
      const departure = history.find(({ after }) => !after)!
      if (!isCreation(first)) patch.set(departure, { path: first.path, mode, before })
      continue
    }
    const name = last.to ?? last.path
    const start: Pick<FileDiff, 'path' | 'to'> = isCreation(first)
      ? { path: name }
      : { path: first.path, ...(name !== first.path && { to: name }) }
    // Git loses track of a name that two files have had, unless each of them is in one diff.
    if (oldNames.has(name) && (isCreation(first) || start.to)) {
      patch.set(last, { ...start, mode, before, after: writes.at(-1)?.after })
      continue
    }
    for (const event of writes)
      patch.set(event, { path: name, mode, before: event.before, after: event.after })
    if (start.to) patch.set(first, { ...patch.get(first), ...start, mode })
  }
  return patch
}
