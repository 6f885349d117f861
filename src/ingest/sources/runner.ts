import { codeOf } from '../../formats/fault.js'
import type { LoadContext, RecordSource } from '../../sources/defineSource.js'
import type { Entry, FileError, Problem } from '../../store/types.js'
import { nextTurn } from '../../util/eventually.js'
import { childOf, describePath, toRelative } from '../../util/paths.js'
import { timeSlicer } from '../../util/timeSlices.js'
import { isPlain, toError } from '../../util/values.js'
import { takeValue, toEntry, type EntryDependencies, type Given } from './toEntry.js'

export interface RunnerDependencies extends EntryDependencies {
  readonly root: string
  /** These paths have other entries now, or the errors have changed. */
  onChange(paths: readonly string[]): void
  report(thrown: unknown): void
}

/** A source, with the option that it comes from. */
export interface NamedSource {
  readonly source: RecordSource
  readonly option: 'sources' | 'remote'
}

/** By path. Undefined stands for a removal. */
type Updates = Map<string, Given | undefined>

const LONGEST_TIMER_MS = 2 ** 31 - 1

/** Calls one source, and keeps its values as entries. */
export class SourceRunner {
  /** Undefined for a value that the filter leaves out. */
  readonly entries = new Map<string, Entry | undefined>()
  readonly option: NamedSource['option']
  readonly code: string
  #source: RecordSource
  #folder: string
  #failures: Record<'watch' | 'load', string | undefined> = { watch: undefined, load: undefined }
  #badNames = new Set<string>()
  #closing = new AbortController()
  /** What `set` and `remove` were given in this tick. */
  #pushed: Updates = new Map()
  #isFlushDue = false
  /** The paths that were pushed since the running `load` began. It may have older values for them. */
  #overtaken: Set<string> | undefined
  #warnings = new Map<string, FileError[]>()
  #applying: Promise<void> = Promise.resolve()
  #loading: Promise<void> = Promise.resolve()
  /** Until `watch` is called, and again once it has thrown. One that hangs may still succeed. */
  #needsWatch: boolean
  #nextLoad: Promise<void> | undefined

  constructor(
    private deps: RunnerDependencies,
    { source, option }: NamedSource,
    isLive: boolean,
  ) {
    this.#source = source
    this.option = option
    this.code = option === 'remote' ? 'REMOTE' : 'SOURCE'
    this.#folder = toRelative(source.path)
    this.#needsWatch = isLive && Boolean(source.watch)
  }

  get errors(): Problem[] {
    const ofNames = Array.from(
      this.#badNames,
      (name) => `The source gives the name ${name}, which is no file's name inside its folder.`,
    )
    return [this.#failures.load ?? this.#failures.watch ?? [], ofNames]
      .flat()
      .map((message) => ({ path: this.#folder, code: this.code, message }))
  }

  /** Watching starts first, so that no change falls between it and the load. It never rejects. */
  load(): Promise<void> {
    if (this.#needsWatch && !this.#closing.signal.aborted) {
      this.#needsWatch = false
      this.#nextLoad = undefined
      this.#loading = this.#loading.then(() => this.#watch())
    }
    return this.#reload()
  }

  close(): void {
    this.#closing.abort()
  }

  /** Loads run one at a time, and all calls that come during one share the next. */
  #reload(): Promise<void> {
    return (this.#nextLoad ??= this.#loading =
      this.#loading.then(() => {
        this.#nextLoad = undefined
        return this.#closing.signal.aborted ? undefined : this.#load()
      }))
  }

  async #load(): Promise<void> {
    this.#flush()
    const overtaken = (this.#overtaken = new Set<string>())
    const updates: Updates = new Map()
    await this.#call('load', async (signal) => {
      const values = await this.#source.load({ signal, warn: this.#warn })
      if (signal.aborted) return
      if (!isPlain(values) && !(values instanceof Map))
        throw new Error("it must give an object of values by name, such as { 'a.json': { n: 1 } }.")
      this.#badNames.clear()
      await this.#applying
      for (const path of this.entries.keys()) updates.set(path, undefined)
      for (const [name, value] of values instanceof Map ? values : Object.entries(values))
        this.#put(updates, name, value)
    })
    this.#overtaken = undefined
    for (const path of overtaken) updates.delete(path)
    await this.#apply(updates)
  }

  async #watch(): Promise<void> {
    const { signal } = this.#closing
    const push = (change: () => string | undefined): void => {
      if (signal.aborted) return
      const path = change()
      if (path) this.#overtaken?.add(path)
      if (this.#isFlushDue) return
      this.#isFlushDue = true
      void nextTurn().then(() => {
        this.#isFlushDue = false
        this.#flush()
      })
    }
    const start = async (): Promise<unknown> =>
      this.#source.watch!({
        signal,
        warn: this.#warn,
        set: (name, value) => push(() => this.#put(this.#pushed, name, value)),
        remove: (name) =>
          push(() => {
            const path = this.#pathOf(name)
            if (path) this.#pushed.set(path, undefined)
            return path
          }),
        reload: () => this.#reload(),
      })
    await this.#call('watch', async (timeLimit) => {
      const stop = await start().catch((thrown: unknown) => {
        this.#needsWatch = true
        throw thrown
      })
      if (timeLimit.aborted) {
        // It has started late, and has missed the changes since the last load.
        this.#failures.watch = undefined
        void this.#reload()
      }
      const end = (): unknown =>
        Promise.resolve()
          .then(typeof stop === 'function' ? () => stop() : undefined)
          .catch(this.deps.report)
      if (signal.aborted) end()
      else signal.addEventListener('abort', end)
    })
  }

  /** Runs one of the source's functions, within its time limit, and notes how that went. */
  async #call(name: 'load' | 'watch', work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const { timeoutMs = this.deps.limits.parseMs } = this.#source
    const [closing, own] = [this.#closing.signal, new AbortController()]
    const abort = (): void => own.abort()
    const timeOut = (): void =>
      own.abort(
        new Error(`it has not answered within ${timeoutMs} ms. If it needs longer, set its "timeoutMs".`),
      )
    const timer = timeoutMs < LONGEST_TIMER_MS ? setTimeout(timeOut, timeoutMs) : undefined
    closing.addEventListener('abort', abort)
    try {
      await new Promise((resolve, reject) => {
        own.signal.addEventListener('abort', () => reject(own.signal.reason))
        work(own.signal).then(resolve, reject)
      })
      this.#failures[name] = undefined
    } catch (thrown) {
      this.#failures[name] = `The source's "${name}" failed: ${toError(thrown).message || codeOf(thrown)}`
    } finally {
      clearTimeout(timer)
      closing.removeEventListener('abort', abort)
    }
  }

  #pathOf(name: unknown): string | undefined {
    const isName = typeof name === 'string' && !/\0|(?:^|[/\\])\.\.(?:[/\\]|$)|\/$/.test(name)
    const path = isName ? toRelative(childOf(this.#folder, name)) : this.#folder
    if (path !== this.#folder) return path
    return void this.#badNames.add(typeof name === 'string' ? JSON.stringify(name) : String(name))
  }

  #put(updates: Updates, name: unknown, value: unknown): string | undefined {
    const path = this.#pathOf(name)
    if (!path) return undefined
    const warnings = this.#warnings.get(path) ?? []
    this.#warnings.delete(path)
    updates.set(path, {
      path: describePath(this.deps.root, path),
      value: takeValue(value),
      warnings,
      code: this.code,
    })
    return path
  }

  #warn: LoadContext['warn'] = (name, message) => {
    const path = this.#pathOf(name)
    if (path)
      this.#warnings.set(path, [
        ...(this.#warnings.get(path) ?? []),
        { code: this.code, message: String(message) },
      ])
  }

  #flush(): void {
    const updates = this.#pushed
    this.#pushed = new Map()
    void this.#apply(updates)
  }

  /** Updates take effect in the order in which they come here, each all at once. */
  #apply(updates: Updates): Promise<void> {
    return (this.#applying = this.#applying
      .then(async () => {
        const [made, pause] = [new Map<string, Entry | undefined>(), timeSlicer()]
        for (const [path, given] of updates) {
          if (given) made.set(path, await toEntry(this.deps, given, this.entries.get(path)))
          await pause()
        }
        for (const path of updates.keys())
          if (made.has(path)) this.entries.set(path, made.get(path))
          else this.entries.delete(path)
        if (!this.#closing.signal.aborted) this.deps.onChange([...updates.keys()])
      })
      .catch(this.deps.report))
  }
}
