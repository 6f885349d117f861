import type { Files } from './types.js'

/** Beyond this many commits, comparing two Maps is not much slower, and the log stays small. */
const REMEMBERED_COMMITS = 256
const REMEMBERED_PATHS = 2048

/** A place in a log. */
export interface Mark {
  readonly log: CommitLog
  readonly version: number
}

/** The relative paths that recent commits changed. It holds no Map and no record. */
export class CommitLog {
  #version = 0
  #commits: (readonly string[])[] = []

  add(paths: readonly string[]): Mark {
    const commits = this.#commits
    let older = commits.reduce((sum, commit) => sum + commit.length, 0)
    while (older > REMEMBERED_PATHS || commits.length >= REMEMBERED_COMMITS) older -= commits.shift()!.length
    commits.push(paths)
    return { log: this, version: ++this.#version }
  }

  /** The paths that may differ between two versions, in either direction; undefined if it has forgotten. */
  pathsBetween(from: number, to: number): Set<string> | undefined {
    const forgotten = this.#version - this.#commits.length
    const first = Math.min(from, to) - forgotten
    return first < 0 ? undefined : new Set(this.#commits.slice(first, Math.max(from, to) - forgotten).flat())
  }
}

/** Each Map's place in its store's log. */
export const marks = new WeakMap<Files, Mark>()
