import { availableParallelism } from 'node:os'
import { builtInPlugins } from '../../formats/builtIn.js'
import type { Eventually } from '../../util/eventually.js'
import type { Parsed, Plugin } from '../../formats/plugin.js'
import type { DiskSource } from '../disk/source.js'
import type { Settings } from '../settings.js'
import { parseFile } from '../parse/parseFile.js'
import type { Parser } from '../parse/parser.js'
import { HelperThread } from './helperThread.js'

/** A thread takes about 60 ms to start, and pays only with this much slow parsing ahead. */
const WORTH_BYTES = 4e6
const SAMPLE_FILES = 32
/** Enough to keep a thread busy while the main one works through a slice. */
const BACKLOG = 256
const LARGEST_JOB = 1e6
const MAX_THREADS = 4
const CORES = availableParallelism()

/** The formats that cost much more to parse than the JSON of their result does. */
const SLOW = new Set(
  builtInPlugins.filter((plugin) => ['yaml', 'toml', 'json5', 'csv'].includes(plugin.name)),
)

/** Gives other cores as many files as they can take. The main thread parses the rest, and all of a user's plugins. */
export class Pool implements Parser {
  #threads: HelperThread[] | undefined
  #pass = { files: 0, seen: 0, slowBytes: 0 }

  constructor(private settings: Settings) {}

  get offThread(): number {
    return this.#threads?.reduce((sum, thread) => sum + thread.backlog, 0) ?? 0
  }

  expect(files: number): void {
    this.#pass = { files, seen: 0, slowBytes: 0 }
  }

  parse(plugin: Plugin, source: DiskSource): Eventually<Parsed | null> {
    const { size } = source.stats
    this.#pass.seen++
    if (!SLOW.has(plugin) || size > LARGEST_JOB) return parseFile(plugin, source)
    // Most YAML is read so quickly that a second core gains nothing, since V8's own threads need it too.
    if (plugin.name !== 'yaml' || CORES > 2) this.#pass.slowBytes += size
    if (!this.#threads && this.#pays()) this.#start()

    const isForced = Boolean(this.settings.workers)
    const thread = this.#threads?.find(
      (one) => (one.hasStarted || isForced) && !one.isDead && one.backlog < BACKLOG,
    )
    if (!thread) return parseFile(plugin, source)
    return thread
      .run([plugin.name, source.path.full, size, source.encoding])
      .then((json) => (json === undefined ? parseFile(plugin, source) : (JSON.parse(json) as Parsed)))
  }

  async rest(closes: boolean): Promise<void> {
    const threads = this.#threads ?? []
    if (!closes && threads.some((thread) => thread.backlog > 0)) return
    this.#threads = undefined
    await Promise.all(threads.map((thread) => thread.stop()))
  }

  #pays(): boolean {
    const { workers } = this.settings
    const { files, seen, slowBytes } = this.#pass
    if (workers !== undefined) return Boolean(workers) && files > 1
    return seen >= SAMPLE_FILES && (slowBytes / seen) * (files - seen) > WORTH_BYTES && CORES > 1
  }

  #start(): void {
    const { workers, limits } = this.settings
    const count = typeof workers === 'number' ? workers : Math.max(1, Math.min(CORES - 1, MAX_THREADS))
    this.#threads = Array.from({ length: count }, () => new HelperThread(limits))
  }
}
