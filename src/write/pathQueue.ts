import type { Call } from '../editing/calls.js'
import { parentOf } from '../util/paths.js'

function* selfAndAncestors(path: string): Generator<string> {
  for (; path !== '/'; path = parentOf(path)) yield path
  yield path
}

/** The paths that a call may change. Links can be anywhere. */
export const pathsOf = (call: Call): string[] =>
  call.updateLinks ? ['/'] : call.type === 'move' ? [call.path, call.to] : [call.path]

/** Runs work in the order of its arrival wherever paths are the same, or one lies below the other. */
export class PathQueue {
  /** The latest work on each path. */
  #last = new Map<string, Promise<unknown>>()
  /** For each folder, the work below it that began since the latest work on the folder itself. */
  #below = new Map<string, Set<Promise<unknown>>>()

  run<T>(paths: readonly string[], work: () => Promise<T>): Promise<T> {
    const above = new Set(paths.flatMap((path) => [...selfAndAncestors(path)]))
    const earlier = [...above]
      .map((path) => this.#last.get(path))
      .concat(paths.flatMap((path) => [...(this.#below.get(path) ?? [])]))
    const result = Promise.all(earlier).then(work)
    const done: Promise<unknown> = result
      .catch(() => {})
      .then(() => {
        for (const path of paths) if (this.#last.get(path) === done) this.#last.delete(path)
        for (const path of above)
          if (this.#below.get(path)?.delete(done) && this.#below.get(path)!.size === 0)
            this.#below.delete(path)
      })
    for (const path of above) this.#below.set(path, (this.#below.get(path) ?? new Set()).add(done))
    for (const path of paths) {
      this.#last.set(path, done)
      this.#below.delete(path)
    }
    return result
  }
}
