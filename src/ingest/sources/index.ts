import type { FileBytes } from '../../api/feed.js'
import { sourceBytes } from '../../sources/bytes.js'
import { recordToEntry, type ExtraSource } from '../../sources/extraSource.js'
import type { Sink } from '../../store/sink.js'
import type { Entry, Problem } from '../../store/types.js'
import { parentOf } from '../../util/paths.js'
import type { Matcher } from '../../util/pattern.js'
import { ReverseIndex } from '../../util/reverseIndex.js'
import { isEqual } from '../../util/values.js'
import { SourceRunner, type NamedSource } from './runner.js'
import type { EntryDependencies } from './toEntry.js'

interface Dependencies extends EntryDependencies {
  readonly sink: Sink
  readonly isLive: boolean
}

type Batch = Map<string, Entry | undefined>

/** A path, and the folders above it but for the root. */
const pathsUpFrom = (path: string): string[] => (path === '/' ? [] : [path, ...pathsUpFrom(parentOf(path))])

/** Puts the sources' entries into the store. Where the disk has the same path, its file stays, with an error. */
export class Sources implements ExtraSource {
  #runners: SourceRunner[]
  /** The sources' paths, by each path at or above them. */
  #below = new ReverseIndex<string, string>()
  /** The entries that the store has from here. */
  #shown = new Map<string, Entry>()
  /** The entries that the store has from the disk, and their paths by each path at or above them. */
  #disk = new Map<string, Entry>()
  #diskBelow = new ReverseIndex<string, string>()
  /** Where a name is taken by another source, by a folder, or by a file above it. */
  #conflicts = new Map<string, Problem>()
  /** The changes wait here until the disk has been read. */
  #waiting: Set<string> | undefined = new Set()
  #first: Promise<unknown> | undefined

  constructor(
    private deps: Dependencies,
    sources: readonly NamedSource[],
  ) {
    const { sink, isLive } = deps
    const own = { ...deps, root: sink.state.shape.root, report: sink.report, onChange: this.#onChange }
    this.#runners = sources.map((source) => new SourceRunner(own, source, isLive))
    this.#first = this.#loadAll()
  }

  get errors(): Problem[] {
    return [...this.#runners.flatMap((runner) => runner.errors), ...this.#conflicts.values()]
  }

  /** The option whose source has this path, unless the disk has it. */
  optionOf = (path: string): string | undefined =>
    this.#diskBelow.has(path) ? undefined : this.#ownersOf(path)[0]?.option

  findFile(matches: Matcher): string | undefined {
    for (const { entries } of this.#runners) for (const path of entries.keys()) if (matches(path)) return path
    return undefined
  }

  /** The last good value, as a file's bytes. */
  bytesOf(path: string): FileBytes | undefined {
    const stats = this.#shown.get(path)?.stats
    const bytes = stats && sourceBytes.get(stats)
    return (
      bytes && {
        size: bytes.length,
        tag: `${stats.mtimeMs}`,
        chunks: (start, end) => [bytes.subarray(start, end)],
      }
    )
  }

  amend(changes: Batch): void {
    for (const [path, entry] of changes) {
      if (entry) this.#disk.set(path, entry)
      else this.#disk.delete(path)
      this.#diskBelow.set(path, entry ? pathsUpFrom(path) : [])
      // The batch replaces whatever the store has there.
      this.#shown.delete(path)
    }
    const touched = [...changes.keys()]
    const above = touched.flatMap(pathsUpFrom).filter((path) => this.#below.keysOf(path).length > 0)
    if (!this.#waiting) this.#place([...touched, ...above], changes)
  }

  async catchUp(): Promise<void> {
    const waiting = this.#waiting
    this.#waiting = undefined
    if (waiting) this.#onChange([...waiting])
    await (this.#first ?? this.#loadAll())
    this.#first = undefined
  }

  close(): void {
    for (const runner of this.#runners) runner.close()
  }

  #loadAll = (): Promise<unknown> => Promise.all(this.#runners.map((runner) => runner.load()))

  #ownersOf = (path: string): SourceRunner[] => this.#runners.filter(({ entries }) => entries.has(path))

  #onChange = (paths: readonly string[]): void => {
    if (this.#waiting) return paths.forEach((path) => this.#waiting!.add(path))
    for (const path of paths) this.#below.set(path, this.#ownersOf(path).length > 0 ? pathsUpFrom(path) : [])
    const changes: Batch = new Map()
    this.#place(paths, changes)
    this.deps.sink.deliver({ changes })
  }

  /** Adds to a batch what makes the store show the sources' entries at and below these paths. */
  #place(touched: readonly string[], changes: Batch): void {
    const paths = new Set(touched.flatMap((path) => [path, ...this.#below.get(path)]))
    for (const path of paths) {
      const entry = this.#entryAt(path)
      if (entry === this.#shown.get(path)) continue
      if (entry) this.#shown.set(path, entry)
      else this.#shown.delete(path)
      changes.set(path, entry)
    }
    for (const path of new Set([...paths].flatMap(pathsUpFrom))) this.#markCollision(path, changes)
  }

  #entryAt(path: string): Entry | undefined {
    const [owner, rival] = this.#ownersOf(path)
    const conflict = (message: string): undefined =>
      void this.#conflicts.set(path, {
        path,
        code: (rival ?? owner)!.code,
        message: `${message} Rename one of them.`,
      })
    this.#conflicts.delete(path)
    if (!owner || pathsUpFrom(path).some((one) => this.#disk.get(one)?.kind === 'file')) return undefined
    const file = pathsUpFrom(parentOf(path)).find((one) => this.#ownersOf(one).length > 0)
    if (file) return conflict(`A source gives this name, but ${file} is a file.`)
    if (this.#diskBelow.has(path))
      return conflict(`The option "${owner.option}" gives this name, and a folder has it too.`)
    if (rival) conflict('Two sources give this name, and only the first is used.')
    return owner.entries.get(path)
  }

  /** A file of the disk has an error for as long as it is in a source's way. */
  #markCollision(path: string, changes: Batch): void {
    const { sink } = this.deps
    const onDisk = this.#disk.get(path)
    if (onDisk?.kind !== 'file') return
    const { error: shown, ...entry } = changes.get(path) ?? recordToEntry(sink.recordAt(path)!)
    const [blocked] = this.#below.get(path)
    const owner = blocked ? this.#ownersOf(blocked)[0] : undefined
    const message = `The option "${owner?.option}" gives this path, and the folder has it too. Rename one of them.`
    const error = owner ? Object.freeze({ code: owner.code, message }) : onDisk.error
    if (!isEqual(error, shown)) changes.set(path, { ...entry, ...(error && { error }) })
  }
}
