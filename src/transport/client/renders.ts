import type { Feed, Renderer } from '../../api/feed.js'
import { writeError } from '../../editing/writeError.js'
import { noSearch } from '../../search/types.js'
import type { FileRecord } from '../../store/types.js'
import { valueAt } from '../../util/values.js'
import type { Rendered, Snapshot, WireRecord } from '../wire.js'

export const outputOf = (rendered: Rendered | undefined, slot: string | undefined): string | undefined =>
  valueAt(rendered, slot === undefined ? ['output'] : ['slots', slot]) as string | undefined

/** The renderings that came with a snapshot's records. */
export class Renders {
  #byPath = new Map<string, Rendered | undefined>()

  constructor(private snapshot: Snapshot) {
    this.add(snapshot.records)
  }

  add(records: readonly WireRecord[]): void {
    for (const { path, rendered } of records) this.#byPath.set(path, rendered)
  }

  canRender = (file: FileRecord): boolean => Boolean(this.#byPath.get(file.path.relative))

  render = (path: string, slot?: string): string => {
    const rendered = this.#byPath.get(path)
    const output = outputOf(rendered, slot)
    if (output !== undefined) return output
    if (rendered && 'error' in rendered) throw new Error(rendered.error)
    const cause = rendered
      ? `It has no slot "${slot}".`
      : !this.#byPath.has(path)
        ? 'There is no such file in the store.'
        : this.snapshot.hasRenders
          ? 'No plugin renders it.'
          : 'The snapshot was not made with { render: true }.'
    throw new Error(`Cannot render ${path}: ${cause}`)
  }
}

/** The feed of a store that never changes. */
export const staticFeed = (renderer: Renderer, search = noSearch): Feed => ({
  refresh: async () => {},
  close: async () => {},
  call: ({ path }) =>
    Promise.reject(writeError('FORBIDDEN', path, 'a built site or a snapshot is read-only.')),
  runTransaction: (send) => send({}, '/'),
  renderer,
  search,
})
