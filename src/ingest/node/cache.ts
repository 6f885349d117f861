import path from 'node:path'
import { warn } from '../../store/events.js'
import { toError } from '../../store/values.js'
import { andThen, type Eventually } from '../eventually.js'
import type { DiskStats } from '../fileSystem.js'
import type { Parser } from '../host.js'
import type { Settings } from '../options.js'
import type { Parsed, Plugin, Source } from '../plugin.js'
import { builtInPlugins } from '../plugins/builtIn.js'
import { hash, readCacheFile, writeCacheFile, type Cached } from './cacheFile.js'
import { exactJson } from './exactJson.js'
import { packageVersion } from '../../store/version.js'

const FORMAT = 1
/** Parsing fewer files than this share again costs less than writing the whole cache. */
const STALE_SHARE = 0.01

/** Answers the first scan from the last run's `parse` results, saves this run's, and then steps aside. */
export class Cache implements Parser {
  #file: string
  #label: string
  #reading: Promise<void>
  #old: Map<string, Cached> | undefined
  #new = new Map<string, Cached>()
  #misses = 0

  constructor(
    root: string,
    { cache, limits }: Settings,
    private next: Parser,
  ) {
    const folder = typeof cache === 'string' ? cache : 'node_modules/.cache/contexter-store'
    this.#file = path.resolve(folder, `${hash([root]).slice(0, 16)}.cache`)
    this.#label = JSON.stringify([FORMAT, packageVersion(), root, limits])
    this.#reading = readCacheFile(this.#file, this.#label).then((entries) => void (this.#old = entries))
  }

  get elsewhere(): number {
    return this.next.elsewhere ?? 0
  }

  async expect(files: number): Promise<void> {
    await this.#reading
    // Files that the cache will answer are no reason to start threads.
    await this.next.expect?.(Math.max(0, files - (this.#old?.size ?? 0)))
  }

  parse(plugin: Plugin, source: Source, stats: DiskStats | undefined): Eventually<Parsed | null> {
    if (!this.#old || !plugin.cacheKey) return this.next.parse(plugin, source, stats)
    const { relative } = source.path
    const maker = builtInPlugins.includes(plugin)
      ? plugin.name
      : JSON.stringify([plugin.name, plugin.cacheKey])
    // No program can set ctime back. For a file too fresh for its times to prove anything, the content does.
    const byContent = (): string => `${maker} #${hash([source.bytes()])}`
    const proof = stats
      ? `${maker} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`
      : byContent()

    const old = this.#old.get(relative)
    if (
      old &&
      (old.proof === proof || (stats && old.proof.startsWith(`${maker} #`) && old.proof === byContent()))
    ) {
      if (old.proof !== proof) this.#misses++
      this.#new.set(relative, old.proof === proof ? old : { proof, json: old.json })
      return JSON.parse(old.json.toString()) as Parsed | null
    }
    return andThen(this.next.parse(plugin, source, stats), (parsed) => {
      const json = this.#old && exactJson(parsed)
      if (json !== undefined && (stats || byContent() === proof)) {
        this.#new.set(relative, { proof, json })
        this.#misses++
      }
      return parsed
    })
  }

  rest(closes: boolean): Eventually<void> {
    try {
      const stale = this.#misses + Math.max(0, (this.#old?.size ?? 0) - this.#new.size)
      const isDue = this.#old && !closes && stale > this.#new.size * STALE_SHARE
      if (isDue) writeCacheFile(this.#file, this.#label, this.#new)
    } catch (cause) {
      warn(new Error(`Cannot write the cache ${this.#file}: ${toError(cause).message}`, { cause }))
    }
    this.#old = undefined
    this.#new.clear()
    return this.next.rest(closes)
  }
}
