import { withDelivery } from '../sources/extraSource.js'
import type { Batch, Sink } from '../store/sink.js'
import type { Problem, RecordChange } from '../store/types.js'
import { nextTurn } from '../util/eventually.js'
import { describePath, isAboveRoot } from '../util/paths.js'
import { isEqual, toError } from '../util/values.js'
import { aboutIfChanged } from './about.js'
import { Pace } from './compare/pace.js'
import type { Candidate } from './compare/walk.js'
import type { Host } from './host.js'
import type { Settings } from './settings.js'
import { createStages, type StageDependencies, type Stages } from './stages.js'
import { Hints } from './watch/hints.js'

/** Keeps a store equal to the disk. The scan, `refresh` and every event all come down to `#compare`. */
export class Ingestion {
  #stages!: Stages
  #hints = new Hints(() => this.#compareHints())
  /** Comparisons run one after the other. */
  #queue: Promise<unknown>
  #queued = 0
  #settleTimer: ReturnType<typeof setTimeout> | undefined
  #progress = { done: 0, total: 0 }
  #isCommitDue = false
  #searchWarnings: readonly Problem[] = []

  constructor(
    private sink: Sink,
    private host: Host,
    private settings: Settings,
    private isLive: boolean,
    deps: Pick<StageDependencies, 'loadGlob' | 'site' | 'recoverFolder'>,
  ) {
    const hints = isLive ? this.#hints : undefined
    const onLateResult = (isOverdue: boolean): void => void ((isLive || isOverdue) && this.#commitSoon())
    // Changes that the extra sources deliver also get their URLs, and have their links checked.
    const linked = withDelivery(sink, (batch) => this.#deliver(batch))
    this.#queue = createStages({ ...deps, sink: linked, host, settings, hints, onLateResult }).then(
      (stages) => {
        this.#stages = stages!
        if (sink.closed) return this.close()
      },
    )
    this.#queue.then(() => this.#scan()).catch((thrown: unknown) => this.#fail(thrown))
  }

  async refresh(): Promise<void> {
    await this.#queue
    if (this.sink.state.status === 'failed') throw this.sink.state.error
    this.#hints.add('/', false)
    await this.#catchUp()
    this.#commit()
    await this.#catchUpExtraSources()
  }

  async #catchUpExtraSources(): Promise<void> {
    if (!this.sink.closed) await Promise.all(this.#stages.extraSources.map((source) => source.catchUp()))
  }

  async close(): Promise<void> {
    this.#hints.close()
    this.host.cache?.close()
    clearTimeout(this.#settleTimer)
    this.#stages?.inFlight.cancelAll()
    this.#stages?.fetcher?.close()
    for (const source of this.#stages?.extraSources ?? []) source.close()
    await Promise.all([this.#stages?.watcher?.close(), this.#stages?.parser?.rest(true)])
  }

  /** Defined once the scan has begun. */
  get stages(): Stages {
    return this.#stages
  }

  /**
   * Runs `work` while ingestion is paused. The paths that it returns are then shown in one commit, without settling.
   */
  showAfter(work: () => Promise<readonly string[]>): Promise<void> {
    return this.#enqueue(async () => {
      const paths = new Set(await work())
      if (this.sink.closed) return
      for (const path of paths) this.#hints.add(path, true)
      await this.#compare(() => {})
      await this.#stages.inFlight.whenSettled()
      this.#stages.pending.releaseAround(paths)
      this.#commit()
    })
  }

  setSearchWarnings(warnings: readonly Problem[]): void {
    if (isEqual(warnings, this.#searchWarnings)) return
    this.#searchWarnings = warnings
    this.#deliver({})
  }

  /** Whether a path has no record only because no plugin reads it, or because `include` left out an image. */
  isUnclaimed(relative: string): boolean {
    const { scope, diskIndex } = this.#stages
    const filetype = scope.pluginFor(describePath(this.sink.state.shape.root, relative))?.filetype ?? 'image'
    return (
      filetype === 'image' &&
      !isAboveRoot(relative) &&
      !scope.ignoresPath(relative) &&
      !diskIndex.get(relative)
    )
  }

  async #scan(): Promise<void> {
    if (this.sink.closed) return
    this.#hints.add('/', false)
    await this.#catchUp()
    // What changed during the scan belongs to it.
    await this.#stages.watcher?.upcoming()
    await this.#catchUp()
    // A slow source must not hold back the files, and its names are checked against theirs.
    if (this.#stages.sources) this.#commit()
    await this.#catchUpExtraSources()
    const { total } = this.#progress
    this.#commit({ status: 'ready', progress: { done: total, total } })
  }

  /** Compares all that is hinted at, and waits for every result. Nothing is left to settle. */
  async #catchUp(): Promise<void> {
    if (this.sink.closed) return
    await this.#enqueue(() => this.#compare())
    await this.#stages.inFlight.whenSettled()
    await this.#enqueue(async () => this.#stages.pending.releaseDue(Infinity))
    if (!this.sink.closed) await this.#stages.parser?.rest(false)
  }

  #compareHints(): void {
    if (!this.isLive) return
    this.#enqueue(() => this.#compare())
      .then(() => this.#commitLive())
      .catch(this.sink.report)
  }

  #enqueue(work: () => Promise<void>): Promise<void> {
    this.#queued++
    const result = this.#queue.then(work).finally(() => this.#queued--)
    this.#queue = result.catch(() => {})
    return result
  }

  /**
   * Compares the hinted paths, and those that have finished settling, with the disk.
   */
  async #compare(
    commitPart: (patch?: Pick<Batch, 'progress'>) => void = (patch) => this.#commit(patch),
  ): Promise<void> {
    const { sink } = this
    const startedAt = performance.now()
    const { paths, named } = this.#hints.take()
    if (sink.closed) return
    const { walk, leftovers, reader, parser, inFlight, pending, links, schemaFiles, diskIndex } = this.#stages
    for (const path of schemaFiles?.takeOutdated(paths, named) ?? [])
      for (const set of [paths, named]) set.add(path)
    links?.hint(paths)

    const isScan = sink.state.status === 'scanning'
    const pace = new Pace(isScan)
    const findFiles = async (all: string[]): Promise<Candidate[]> => {
      if (this.host.cache) await this.host.cache.refresh(diskIndex.outermost(all), named)
      return walk(named).run(all, () => pace.pause())
    }
    let files = await findFiles([...paths, ...pending.due(startedAt)])
    if (await leftovers.recover()) files = await findFiles(['/'])
    const progress = isScan && this.#progress.total === 0 ? this.#progress : { done: 0, total: 0 }
    progress.total = files.length
    parser?.expect?.(files.length)

    for (const file of files) {
      if (sink.closed) return
      reader.read(file)
      progress.done++
      const pause = pace.pause() ?? inFlight.whenThereIsRoom(parser?.offThread ?? 0)
      if (!pause) continue
      await pause
      const patch = isScan ? { progress: { ...this.#progress } } : undefined
      if (this.isLive && pace.isBatchDue()) commitPart(patch)
      else if (patch && pace.isProgressDue()) sink.deliver(patch)
    }
    pending.releaseDue(startedAt)
  }

  /** Results of asynchronous plugins that arrive together are committed together. */
  #commitSoon(): void {
    if (this.#isCommitDue) return
    this.#isCommitDue = true
    nextTurn()
      .then(async () => {
        await this.#queue
        this.#isCommitDue = false
        if (!this.isLive) this.#stages.pending.releaseDue(Infinity)
        this.#commitLive()
      })
      .catch(this.sink.report)
  }

  #commitLive(): void {
    // The last batch of a scan goes in together with `ready`, unless a slow file holds that up.
    if (this.sink.state.status !== 'scanning' || this.#stages.inFlight.size > 0) this.#commit()
  }

  #commit(patch?: Pick<Batch, 'status' | 'progress'>): void {
    if (this.sink.closed) return
    const { pending, renames } = this.#stages
    const changes = pending.take()
    for (const source of this.#stages.extraSources) source.amend(changes)
    renames.committed(this.#deliver({ changes, moves: renames.moves, ...patch }))
    clearTimeout(this.#settleTimer)
    if (this.sink.closed) return
    if (pending.nextDue < Infinity) {
      // A little later than needed, so that the files of one burst settle in one commit.
      const wait = pending.nextDue - performance.now() + 1 + this.settings.settleMs / 4
      this.#settleTimer = setTimeout(() => this.#compareHints(), Math.max(0, wait))
    } else if (this.sink.state.status === 'ready' && this.#queued === 0 && this.#stages.inFlight.size === 0) {
      renames.clear()
      Promise.resolve(this.#stages.parser?.rest(false)).catch(this.sink.report)
    }
  }

  /** Completes a batch with what follows from it: URLs, the targets of links, warnings, and errors that span files. */
  #deliver(batch: Batch): readonly RecordChange[] {
    if (this.sink.closed) return []
    const { links, schemaFiles, uniqueValues } = this.#stages
    const { status, about } = { ...this.sink.state, ...batch }
    const changes = links && new Map(batch.changes)
    links?.amend(changes!, status === 'ready')
    if (batch.changes) uniqueValues?.update(batch.changes)
    if (schemaFiles)
      for (const [path, entry] of batch.changes ?? [])
        if (!entry && !this.#stages.diskIndex.get(path)) schemaFiles.forget(path)
    const own = { errors: this.host.cache?.errors ?? [], warnings: this.#searchWarnings }
    const newAbout = aboutIfChanged(about, this.#stages, status === 'ready', own)
    return this.sink.deliver({ ...batch, ...(changes && { changes }), ...(newAbout && { about: newAbout }) })
  }

  #fail(thrown: unknown): void {
    void this.close()
    this.sink.deliver({ status: 'failed', error: toError(thrown) })
  }
}
