import type { FileBytes } from '../../api/feed.js'
import { Fault, toFileError } from '../../formats/fault.js'
import type { Limits } from '../../formats/limits.js'
import { carryOver, hasSameFields } from '../../ingest/compare/pendingChanges.js'
import type { Scope } from '../../ingest/compare/scope.js'
import { sourceInMemory } from '../../ingest/disk/source.js'
import { unknownEntry, type Pipeline } from '../../ingest/parse/pipeline.js'
import type { Sink } from '../../store/sink.js'
import type { Entry, FileError } from '../../store/types.js'
import { describePath, parentOf } from '../../util/paths.js'
import { remoteBytes } from '../bytes.js'
import { recordToEntry, type ExtraSource } from '../extraSource.js'
import type { Fetcher } from './fetcher.js'
import type { RemoteFile } from './requests.js'
import { charsetOf, fetchPages, isWebPage } from './response.js'

interface RemoteDependencies {
  readonly sink: Sink
  readonly fetcher: Fetcher
  readonly scope: Scope
  readonly validate: Pipeline
  readonly limits: Limits
  readonly isLive: boolean
  encodingOf(relative: string): string | undefined
  isOnDisk(relative: string): boolean
}

const COLLISION: FileError = Object.freeze({
  code: 'REMOTE',
  message: 'The option "remote" names this path, and the folder has it too. Rename one of them.',
})

/** Turns responses into records. Where the disk has the same path, its file stays, with an error. */
export class Remote implements ExtraSource {
  readonly paths: ReadonlySet<string>
  #entries = new Map<string, Entry | undefined>()
  #bytes = new Map<string, Uint8Array>()
  #fetching = new Map<string, Promise<void>>()
  #timers: ReturnType<typeof setInterval>[] = []
  #first: Promise<void> | undefined

  constructor(
    private deps: RemoteDependencies,
    private sources: readonly RemoteFile[],
  ) {
    this.paths = new Set(sources.map(({ path }) => path))
    this.#first = this.#fetchAll(sources)
    for (const everyMs of new Set(deps.isLive ? sources.flatMap((one) => one.everyMs ?? []) : [])) {
      const due = (): RemoteFile[] =>
        sources.filter((one) => one.everyMs === everyMs && !this.#fetching.has(one.path))
      this.#timers.push(
        setInterval(() => void this.#fetchAll(due()).then(() => this.#first ?? this.#deliver()), everyMs),
      )
    }
  }

  /** The last good response, as a file's bytes. */
  findFile(relative: string): FileBytes | undefined {
    const bytes = this.deps.isOnDisk(relative) ? undefined : this.#bytes.get(relative)
    return (
      bytes && {
        size: bytes.length,
        tag: `${this.#entries.get(relative)?.stats?.mtimeMs}`,
        chunks: (start, end) => [bytes.subarray(start, end)],
      }
    )
  }

  amend(changes: Map<string, Entry | undefined>): void {
    if (changes.size > 0) this.#place(changes)
  }

  async catchUp(): Promise<void> {
    await (this.#first ?? this.#fetchAll(this.sources))
    this.#first = undefined
    this.#deliver()
  }

  close(): void {
    this.#timers.forEach(clearInterval)
  }

  #deliver(): void {
    const changes = new Map<string, Entry | undefined>()
    this.#place(changes)
    this.deps.sink.deliver({ changes })
  }

  /** Adds the changes to a batch that make the store show the current responses. */
  #place(changes: Map<string, Entry | undefined>): void {
    const { sink, isOnDisk } = this.deps
    const after = (path: string): Entry | undefined =>
      changes.has(path) ? changes.get(path) : sink.recordAt(path) && recordToEntry(sink.recordAt(path)!, sink)
    for (const [path, entry] of this.#entries) {
      let taken = path
      while (taken !== '/' && !(isOnDisk(taken) && (taken === path || after(taken)?.kind === 'file')))
        taken = parentOf(taken)
      const own = after(taken)
      const isOurs = sink.recordAt(path)?.path === entry?.path
      if (taken === '/') {
        // A file that has just gone may still be settling, and its removal brings us here again.
        if (changes.has(path) || (!isOurs && sink.recordAt(path)?.error !== COLLISION))
          changes.set(path, entry)
        continue
      }
      if (isOurs && entry && !changes.has(path)) changes.set(path, undefined)
      if (own && own.path !== entry?.path && own.error !== COLLISION)
        changes.set(taken, { ...own, error: COLLISION })
    }
  }

  async #fetchAll(sources: readonly RemoteFile[]): Promise<void> {
    await Promise.all(
      sources.map((one) => {
        const fetching: Promise<void> = Promise.resolve(this.#fetching.get(one.path))
          .then(() => this.#fetch(one))
          .finally(() => this.#fetching.get(one.path) === fetching && this.#fetching.delete(one.path))
        this.#fetching.set(one.path, fetching)
        return fetching
      }),
    )
  }

  async #fetch(request: RemoteFile): Promise<void> {
    const { sink, fetcher, scope, validate, limits, encodingOf } = this.deps
    const path = describePath(sink.state.shape.root, request.path)
    const last = this.#entries.get(path.relative)
    let entry: Entry | undefined
    try {
      const plugin = scope.pluginFor(path)
      if (!plugin)
        throw new Fault('REMOTE', 'No plugin reads this name. End its "path" in an extension such as .json.')
      const fetched = await fetchPages(fetcher, request, limits)
      if (isWebPage(fetched) && !/\.html?$/i.test(path.base))
        throw new Fault(
          'REMOTE',
          'The response is a web page, perhaps for signing in. If that is intended, end its "path" in .html.',
        )
      entry = await validate(
        plugin,
        sourceInMemory(path, fetched.bytes, limits, charsetOf(fetched, encodingOf(path.relative))),
        undefined,
      )
      if (entry && fetched.warnings.length > 0)
        entry = {
          ...entry,
          warnings: Object.freeze([
            ...(entry.warnings ?? []),
            ...fetched.warnings.map((one) => Object.freeze(one)),
          ]),
        }
      if (!entry?.error) this.#bytes.set(path.relative, fetched.bytes)
    } catch (thrown) {
      entry = unknownEntry(
        path,
        last?.stats ?? Object.freeze({ size: 0, mtimeMs: 0, birthtimeMs: 0 }),
        toFileError(thrown),
      )
    }
    const next = last && entry ? carryOver(last, entry) : entry
    const isSame =
      last &&
      next &&
      last.stats?.size === next.stats?.size &&
      hasSameFields(last, { ...next, stats: last.stats })
    if (!isSame) this.#entries.set(path.relative, next)
    const [stats, bytes] = [this.#entries.get(path.relative)?.stats, this.#bytes.get(path.relative)]
    if (stats && bytes) remoteBytes.set(stats, bytes)
  }
}
