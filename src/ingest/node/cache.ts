import { createHash } from 'node:crypto'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { builtInPlugins } from '../../formats/builtIn.js'
import { BUILT_IN_KEY, builtInOf, type Parsed, type Plugin } from '../../formats/plugin.js'
import { warn } from '../../store/events.js'
import { andThen, type Eventually } from '../../util/eventually.js'
import type { FilePath } from '../../util/paths.js'
import { toError } from '../../util/values.js'
import { packageVersion } from '../../util/version.js'
import type { DiskStats } from '../disk/fileSystem.js'
import type { DiskSource } from '../disk/source.js'
import type { Parser } from '../parse/parser.js'
import type { Settings } from '../settings.js'
import { CacheFile } from './cacheFile.js'
import { exactJson } from './exactJson.js'

/** What a result was made from: the plugin, and the file's version. */
type Fingerprint = readonly [key: string, ino: number, size: number, mtimeMs: number, ctimeMs: number]
type Row = readonly [...Fingerprint, parsed: Parsed | null]

const FORMAT = 3
/** A larger file is parsed each time, so that its format can check whether the result fits in the heap. */
const LARGEST_FILE = 4e6
/** If less than this share of files is stale, parsing those again is cheaper than rewriting the cache. */
const STALE_SHARE = 0.01
/** Takes the place of the size in a fingerprint that is based on content. */
const BY_CONTENT = -1

const hash = (content: string | Uint8Array): string => createHash('sha1').update(content).digest('hex')

/**
 * Identifies the code that made a result. Undefined if it cannot be cached, as for a built-in plugin with another
 * `parse`.
 */
function keyOf(plugin: Plugin): string | undefined {
  const { name, cacheKey } = plugin
  if (!cacheKey) return undefined
  if (builtInPlugins.includes(plugin)) return name
  if (!cacheKey.startsWith(BUILT_IN_KEY)) return JSON.stringify([name, cacheKey])
  const original = builtInOf(plugin)
  return original && `${original.name} ${cacheKey}`
}

/** A user's result may contain what JSON silently drops, such as a field on an array. */
function toJson(plugin: Plugin, parsed: Parsed | null): string | undefined {
  const json = exactJson(parsed)
  return !json || builtInPlugins.includes(plugin) || isDeepStrictEqual(JSON.parse(json), parsed)
    ? json
    : undefined
}

/** No program can set ctime back. A file that is too new for its times to be reliable is identified by its content. */
const fingerprintOf = (key: string, source: DiskSource, stats?: DiskStats): Fingerprint =>
  stats
    ? [key, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs]
    : [`${key} ${hash(source.bytes())}`, 0, BY_CONTENT, source.stats.mtimeMs, 0]

const agrees = (fingerprint: Fingerprint, known: Fingerprint | Row): boolean =>
  fingerprint.every((part, i) => part === known[i])

/** Serves the first scan from the last run's `parse` results, and saves this run's. It is not used after that. */
export class Cache implements Parser {
  #open: (() => CacheFile<Row>) | undefined
  #file: CacheFile<Row> | undefined
  #keys = new Map<Plugin, string | undefined>()
  #kept: FilePath[] = []
  #fresh = new Map<FilePath, string>()

  constructor(
    root: string,
    folder: string,
    { limits }: Settings,
    private next: Parser,
  ) {
    const name = path.resolve(folder, `${hash(root).slice(0, 16)}.cache`)
    this.#open = () => new CacheFile(name, JSON.stringify([FORMAT, packageVersion(), root, limits]))
  }

  get offThread(): number {
    return this.next.offThread ?? 0
  }

  expect(files: number): void {
    this.#file ??= this.#open?.()
    // Cached files do not count towards starting threads.
    this.next.expect?.(Math.max(0, files - (this.#file?.size ?? 0)))
  }

  parse(plugin: Plugin, source: DiskSource, stats: DiskStats | undefined): Eventually<Parsed | null> {
    if (!this.#file) return this.next.parse(plugin, source, stats)
    if (!this.#keys.has(plugin)) this.#keys.set(plugin, keyOf(plugin))
    const key = source.encoding ? this.#keys.get(plugin)?.concat(source.encoding) : this.#keys.get(plugin)
    // An image's result is small, whatever its size.
    const largest = plugin.filetype === 'image' ? Infinity : LARGEST_FILE
    if (!key || source.stats.size > Math.min(source.limits.fileBytes, largest))
      return this.next.parse(plugin, source, stats)
    const fingerprint = fingerprintOf(key, source, stats)
    const row = this.#file.take(source.path)
    if (row && agrees(fingerprint, row)) {
      this.#kept.push(source.path)
      return row[5]
    }

    const isSameContent = stats && row?.[2] === BY_CONTENT && agrees(fingerprintOf(key, source), row)
    return andThen(isSameContent ? row[5] : this.next.parse(plugin, source, stats), (parsed) => {
      const json = this.#file && toJson(plugin, parsed)
      if (json !== undefined && (stats || agrees(fingerprintOf(key, source), fingerprint)))
        this.#fresh.set(source.path, `${JSON.stringify(fingerprint).slice(0, -1)},${json}]`)
      return parsed
    })
  }

  rest(closes: boolean): Eventually<void> {
    if (this.#file && !closes) this.#save(this.#file)
    this.#file?.close()
    this.#file = this.#open = undefined
    this.#kept = []
    this.#fresh.clear()
    return this.next.rest(closes)
  }

  #save(file: CacheFile<Row>): void {
    const stale = Math.max(this.#fresh.size, file.size - this.#kept.length)
    try {
      if (stale > this.#kept.length * STALE_SHARE) file.replace(this.#kept, this.#fresh)
    } catch (cause) {
      warn(new Error(`Cannot write the cache ${file.name}: ${toError(cause).message}`, { cause }))
    }
  }
}
