import type { FindMissing } from '../../lazy/missing.js'
import { Core } from '../../store/core.js'
import type { Sink } from '../../store/sink.js'
import type { Patch, Snapshot, WireRecord } from '../wire.js'
import { batched } from './batched.js'
import { Mirror } from './mirror.js'

type Fetch = (paths: string[]) => Promise<readonly (WireRecord | null)[]>

/** A mirror of an index. It holds a message back until it has fetched all records that must be loaded with it. */
export class LazyMirror {
  #mirror: Mirror
  /** A second store, to which each message is applied first to find out what is missing. */
  #trial: { core: Core; mirror: Mirror } | undefined
  /** The changes that the trial store has, and the real one does not have yet. */
  #ahead = new Map<string, WireRecord>()
  #queue: Promise<unknown> | undefined

  constructor(
    private sink: Sink,
    private fetch: Fetch,
    private findMissing: FindMissing | undefined,
  ) {
    this.#mirror = new Mirror(sink)
    const core =
      findMissing && new Core({ ...sink.state.shape, relations: undefined, collections: undefined })
    this.#trial = core && { core, mirror: new Mirror(core) }
  }

  /** A first snapshot is applied at once: it already includes all that must be loaded. */
  start(snapshot: Snapshot): void {
    this.#trial?.mirror.apply(snapshot)
    this.#mirror.apply(snapshot)
  }

  apply(message: Patch | Snapshot): Promise<void> {
    return this.#inTurn(async () => {
      if ('format' in message) this.#ahead.clear()
      for (const path of message.removed ?? []) this.#ahead.delete(path)
      const origins = new Map(message.moved?.map(([from, to]) => [to, from]))
      const isLoaded = (path: string): boolean => {
        const record = this.sink.recordAt(path)
        return record?.kind === 'file' && !record.partial
      }
      // A loaded record stays loaded, so that a file on screen never suspends again.
      const wanted = message.records.filter(
        ({ path, partial }) => partial && isLoaded(origins.get(path) ?? path),
      )
      await this.#fetchAll(
        message,
        wanted.map(({ path }) => path),
      )
      this.#commit(message)
    })
  }

  complete = batched<readonly string[], void>((lists) =>
    this.#inTurn(async () => {
      const isPartial = (path: string): boolean => this.sink.recordAt(path)?.partial
      const nothingNew = (): Patch => ({ ...this.sink.state, error: undefined, records: [] })
      await this.#fetchAll(nothingNew(), lists.flat().filter(isPartial))
      this.#commit(nothingNew())
      return []
    }),
  )

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = (this.#queue ?? Promise.resolve()).then(work)
    this.#queue = result.catch(() => {})
    return result
  }

  async #fetchAll({ records, ...message }: Patch, wanted: string[]): Promise<void> {
    const { status, progress } = message
    const requested = new Set<string>()
    for (let patch: Patch = { ...message, records }; ; wanted = []) {
      for (const record of patch.records) this.#ahead.set(record.path, record)
      this.#trial?.mirror.apply(patch)
      const missing = this.#trial ? this.findMissing!(this.#trial.core.state) : []
      const paths = [...wanted, ...missing].filter((path) => !requested.has(path) && requested.add(path))
      if (paths.length === 0) return
      const fetched = await this.fetch(paths)
      // A deleted file stays as it is, until the message about its deletion arrives.
      for (const [i, path] of paths.entries()) if (!fetched[i]) this.#ahead.delete(path)
      patch = { status, progress, records: fetched.filter((record) => record !== null) }
    }
  }

  #commit(message: Patch): void {
    const records = [...this.#ahead.values()]
    this.#ahead.clear()
    this.#mirror.apply({ ...message, records })
  }
}
