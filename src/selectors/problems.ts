import type { FileRecord, Problem } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { isEqual, seal } from '../util/values.js'
import type { Collections } from './collections.js'
import type { List } from './patchSorted.js'
import { relationErrors } from './relations.js'

export const byProblemPath = (a: Problem, b: Problem): number => naturalOrder(a.path, b.path)

export const isBroken = (record: FileRecord): boolean =>
  Boolean(record.error) || relationErrors(record).length > 0

/** The errors of files, relations and collections, by path. Returns `old` when they say the same. */
export function listProblems(
  broken: List,
  collections: Collections,
  old: readonly Problem[],
): readonly Problem[] {
  const problems = broken
    .flatMap((record) =>
      [record.error ?? [], relationErrors(record)]
        .flat()
        .map((error) => ({ path: record.path.relative, ...error })),
    )
    .concat([...collections.values()].flatMap((built) => built.problems))
    .sort(byProblemPath)
  if (isEqual(problems, old)) return old
  seal(problems)
  return problems
}
