import type { Core } from '../store/core.js'
import type { Glob } from '../store/pattern.js'
import type { State } from '../store/types.js'
import { toError } from '../store/values.js'
import { nextTurn } from './eventually.js'
import { Hints } from './watch/hints.js'
import type { Host, Parser } from './host.js'
import { Ledger } from './ledger.js'
import type { Settings } from './options.js'
import { Outbox } from './outbox.js'
import { Pace } from './pace.js'
import type { Parts } from './parts.js'
import { createPipeline } from './pipeline.js'
import { Reader } from './reader.js'
import { checkRoot } from './root.js'
import { Scope } from './scope.js'
import { Survey } from './survey.js'
import { Watcher } from './watch/watcher.js'

/** Keeps a store equal to the disk. The scan, `refresh` and every event all come down to `#compare`. */
export class Ingestion {
  #parts!: Parts
  #reader!: Reader
  #parser: Parser | undefined
  #hints = new Hints(() => this.#compareHints())
  /** Comparisons run one after the other. */
  #queue: Promise<unknown>
  #queued = 0
  #settleTimer: ReturnType<typeof setTimeout> | undefined
  #progress = { done: 0, total: 0 }
  #isCommitDue = false

  constructor(
    private core: Core,
    private host: Host,
    private settings: Settings,
    private isLive: boolean,
    loadGlob: () => Promise<Glob>,
  ) {
    this.#queue = this.#assemble(loadGlob)
    this.#queue.then(() => this.#scan()).catch((thrown: unknown) => this.#fail(thrown))
  }

  async refresh(): Promise<void> {
    await this.#queue
    if (this.core.state.status === 'failed') throw this.core.state.error
    this.#hints.add('/', false)
    await this.#catchUp()
    this.#commit()
  }

  async close(): Promise<void> {
    this.#hints.close()
    clearTimeout(this.#settleTimer)
    this.#reader?.inFlight.cancelAll()
    await Promise.all([this.#parts?.watcher?.close(), this.#parser?.rest(true)])
  }

  get scope(): Scope | undefined {
    return this.#parts?.scope
  }

  async #assemble(loadGlob: () => Promise<Glob>): Promise<void> {
    const { core, host, settings } = this
    const [glob, backend, parser] = await Promise.all([
      loadGlob(),
      this.isLive ? host.loadWatcher?.() : undefined,
      host.loadParser?.(),
    ])
    if (core.closed) return
    checkRoot(host)
    const scope = new Scope(settings, glob, core.events.report)
    const outbox = new Outbox(core, settings.settleMs)
    const links = {
      hints: this.#hints,
      ignores: (relative: string, name: string) => scope.ignores(relative, name),
      isFolder: (relative: string) => Boolean(ledger.folder(relative)),
      report: core.events.report,
    }
    const watcher = this.isLive ? new Watcher(host, settings.chokidar ?? {}, links, backend) : undefined
    const ledger = new Ledger(core, outbox, (relative) => {
      watcher?.forget(relative)
      this.#reader.inFlight.cancel(relative)
    })
    this.#parser = parser
    this.#parts = {
      core,
      host,
      settings,
      scope,
      outbox,
      ledger,
      watcher,
      pipeline: createPipeline(settings, glob, parser),
    }
    this.#reader = new Reader(this.#parts, (isOverdue) => (this.isLive || isOverdue) && this.#commitSoon())
  }

  async #scan(): Promise<void> {
    if (this.core.closed) return
    this.#hints.add('/', false)
    await this.#catchUp()
    // What changed during the scan belongs to it.
    await this.#parts.watcher?.upcoming()
    await this.#catchUp()
    const { total } = this.#progress
    this.#commit({ status: 'ready', progress: { done: total, total } })
  }

  /** Compares all that is hinted at, and waits for every result. Nothing is left to settle. */
  async #catchUp(): Promise<void> {
    if (this.core.closed) return
    await this.#enqueue(() => this.#compare())
    await this.#reader.inFlight.whenLanded()
    await this.#enqueue(async () => this.#parts.outbox.releaseDue(Infinity))
    if (!this.core.closed) await this.#parser?.rest(false)
  }

  #compareHints(): void {
    if (!this.isLive) return
    this.#enqueue(() => this.#compare()).then(() => this.#commitLive(), this.core.events.report)
  }

  #enqueue(work: () => Promise<void>): Promise<void> {
    this.#queued++
    const result = this.#queue.then(work).finally(() => this.#queued--)
    this.#queue = result.catch(() => {})
    return result
  }

  /** The one mechanism: compares the hinted paths, and those whose wait is over, with the disk. */
  async #compare(): Promise<void> {
    const { core } = this
    const { outbox } = this.#parts
    const startedAt = performance.now()
    const { paths, named } = this.#hints.take()
    if (core.closed) return

    const isScan = core.state.status === 'scanning'
    const pace = new Pace(isScan)
    const files = await new Survey(this.#parts, named).run([...paths, ...outbox.due(startedAt)], () =>
      pace.pause(),
    )
    const progress = isScan && this.#progress.total === 0 ? this.#progress : { done: 0, total: 0 }
    progress.total = files.length
    this.#parser?.expect?.(files.length)

    for (const file of files) {
      if (core.closed) return
      this.#reader.read(file)
      progress.done++
      const pause = pace.pause() ?? this.#reader.inFlight.whenRoomy(this.#parser?.elsewhere ?? 0)
      if (!pause) continue
      await pause
      const patch = isScan ? { progress: { ...this.#progress } } : undefined
      if (this.isLive && pace.isBatchDue()) this.#commit(patch)
      else if (patch && pace.isProgressDue()) core.deliver(new Map(), patch)
    }
    outbox.releaseDue(startedAt)
  }

  /** Results of asynchronous plugins that arrive together are committed together. */
  #commitSoon(): void {
    if (this.#isCommitDue) return
    this.#isCommitDue = true
    void nextTurn().then(async () => {
      await this.#queue
      this.#isCommitDue = false
      if (!this.isLive) this.#parts.outbox.releaseDue(Infinity)
      this.#commitLive()
    })
  }

  #commitLive(): void {
    // The last batch of a scan goes in together with `ready`, unless a slow file holds that up.
    if (this.core.state.status !== 'scanning' || this.#reader.inFlight.size > 0) this.#commit()
  }

  #commit(patch?: Partial<State>): void {
    if (this.core.closed) return
    const { outbox, ledger } = this.#parts
    ledger.forgetArrivals()
    this.core.deliver(outbox.take(), patch)
    clearTimeout(this.#settleTimer)
    if (this.core.closed) return
    if (outbox.nextDue < Infinity) {
      // A little later than needed, so that the files of one burst settle in one commit.
      const wait = outbox.nextDue - performance.now() + 1 + this.settings.settleMs / 4
      this.#settleTimer = setTimeout(() => this.#compareHints(), Math.max(0, wait))
    } else if (this.core.state.status === 'ready' && this.#queued === 0 && this.#reader.inFlight.size === 0) {
      ledger.rest()
      void this.#parser?.rest(false)
    }
  }

  #fail(thrown: unknown): void {
    void this.close()
    this.core.deliver(new Map(), { status: 'failed', error: toError(thrown) })
  }
}
