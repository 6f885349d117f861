import type { Files } from './types.js'

/** Beyond this many commits, comparing two Maps is not much slower, and the journal stays small. */
const REMEMBERED_COMMITS = 256
const REMEMBERED_PATHS = 2048

/** The relative paths that one store's recent commits changed. It holds no Map and no record. */
export interface CommitLog {
  version: number
  commits: (readonly string[])[]
}

/** A Map's place in its store's history. */
export interface Mark {
  readonly journal: CommitLog
  readonly version: number
}

const marks = new WeakMap<Files, Mark>()

export const markOf = (files: Files): Mark | undefined => marks.get(files)

export function recordCommit(journal: CommitLog, files: Files, paths: readonly string[]): void {
  const { commits } = journal
  let older = commits.reduce((sum, commit) => sum + commit.length, 0)
  while (older > REMEMBERED_PATHS || commits.length >= REMEMBERED_COMMITS) older -= commits.shift()!.length
  commits.push(paths)
  marks.set(files, { journal, version: ++journal.version })
}

/** The paths that may differ between two states, in either direction; undefined when the journal cannot tell. */
export function pathsBetween(from: Mark | undefined, to: Mark | undefined): Set<string> | undefined {
  if (!from || !to || from.journal !== to.journal) return undefined
  const { commits, version } = to.journal
  const forgotten = version - commits.length
  const first = Math.min(from.version, to.version) - forgotten
  if (first < 0) return undefined
  const paths = new Set<string>()
  for (const commit of commits.slice(first, Math.max(from.version, to.version) - forgotten)) {
    for (const path of commit) paths.add(path)
  }
  return paths
}

/** The paths whose records differ between two Maps of one store. */
export function changedPaths(before: Files, after: Files): Set<string> {
  const known = pathsBetween(markOf(before), markOf(after))
  if (known) return known
  const paths = new Set<string>()
  for (const [key, record] of before) if (after.get(key) !== record) paths.add(record.path.relative)
  for (const [key, record] of after) if (!before.has(key)) paths.add(record.path.relative)
  return paths
}
