import type { Compiled, Renderer } from '../../api/feed.js'
import { openStore } from '../../api/openStore.js'
import type { Store } from '../../api/store.js'
import type { FindMissing } from '../../lazy/missing.js'
import type { Search } from '../../search/types.js'
import type { Shape } from '../../store/shape.js'
import { andThen, attempt, lazy, type Eventually } from '../../util/eventually.js'
import type { Untyped } from '../../util/untyped.js'
import { cannotLoad } from '../../util/values.js'
import {
  HASH_LENGTH,
  RECORDS_PER_PACK,
  type BuiltIndex,
  type Snapshot,
  type Urls,
  type WireRecord,
} from '../wire.js'
import { LazyMirror } from './lazyMirror.js'
import { mirrorShape } from './mirror.js'
import { Renders, staticFeed } from './renders.js'

/** All that a build puts into its store's module. */
export interface Built {
  /** The JSON of a `Snapshot` with the loaded records, and of an `Index` of the partial ones. */
  readonly json: string
  /** The URL of the folder with the index's chunks. */
  readonly base: string
  readonly urls: Urls
  /** In development: called with each path that `urlOf` has no URL for. */
  readonly onUnpublished?: ((path: string) => void) | undefined
  /** An MDX page's module; undefined for any other file. */
  mdx(path: string): Eventually<{ default: Compiled }> | undefined
  readonly shape: Partial<Shape>
  readonly findMissing?: FindMissing
  /** Loads the site's search. `getFile` fetches from the folder of the chunks. */
  readonly search?: ((getFile: (name: string) => Promise<Untyped>) => Eventually<Search>) | undefined
  /** Loaded records that replace their rows in the index. */
  readonly named?: readonly WireRecord[]
  /** Loads records without fetching chunks, on a server and in development. */
  readonly load?: ((path: string) => Promise<WireRecord>) | undefined
}

/** With this many files needed from one pack, the pack is fetched instead of their chunks. */
const WORTH_A_PACK = 8

async function fetchChunk(url: string): Promise<Untyped> {
  const response = await fetch(url)
  // A host may respond with the app's own page for a file that it does not have.
  if (!response.ok || response.headers.get('content-type')?.includes('html'))
    throw new Error(`There is no ${url} (${response.status}).`)
  return response.json()
}

/** One build: its first snapshot, and a way to load the rest of its records. */
class Build {
  readonly snapshot: Snapshot
  readonly renders: Renders
  #index: BuiltIndex
  #rows: WireRecord[]
  #places: Map<string, number>
  #folder: string

  constructor(readonly built: Built) {
    const { json, base, named = [] } = built
    const parsed = (this.#index = JSON.parse(json) as Snapshot & BuiltIndex)
    const { paths = [], fields, stats: [sizes, mtimes, birthtimes] = [[], [], []] } = parsed
    this.#rows = paths.map((path, i) => {
      const row: Untyped = {
        ...fields[i]!,
        path,
        stats: { size: sizes[i]!, mtimeMs: mtimes[i]!, birthtimeMs: birthtimes[i] ?? mtimes[i]! },
      }
      if (row.url < 0) row.url = path.slice(0, row.url)
      if (row.title === 0) row.title = row.data.title
      return row
    })
    this.#places = new Map(paths.map((path, i) => [path, i]))
    const records = new Map(
      [...parsed.records, ...this.#rows, ...named].map((record) => [record.path, record]),
    )
    this.snapshot = { ...parsed, records: [...records.values()] }
    this.renders = new Renders(this.snapshot)
    // A relative base must not move with the app's history.
    this.#folder = globalThis.document ? new URL(base, document.baseURI).href : base
  }

  getFile = (name: string): Promise<Untyped> => fetchChunk(`${this.#folder}${name}.json`)

  search = lazy(async () => this.built.search!(this.getFile))

  async fetch(wanted: string[]): Promise<WireRecord[]> {
    const records = await Promise.all(
      this.built.load ? wanted.map(this.built.load) : this.#fetchChunks(wanted),
    )
    this.renders.add(records)
    return records
  }

  #fetchChunks(wanted: string[]): Promise<WireRecord>[] {
    const { chunks, packs } = this.#index
    const places = wanted.map((path) => this.#places.get(path)!)
    const counts = packs.map(() => 0)
    const fetched: Promise<Partial<WireRecord>[]>[] = []
    const get = (name: string | undefined): Untyped => name && this.getFile(name)
    for (const i of places) counts[Math.floor(i / RECORDS_PER_PACK)]!++
    return places.map(async (i) => {
      const pack = Math.floor(i / RECORDS_PER_PACK)
      const { partial: _partial, ...row } = this.#rows[i]!
      const rest =
        counts[pack]! >= WORTH_A_PACK
          ? (await (fetched[pack] ??= get(packs[pack])))[i % RECORDS_PER_PACK]
          : await get(chunks.slice(i * HASH_LENGTH, (i + 1) * HASH_LENGTH).trim())
      return { ...row, ...rest }
    })
  }
}

/** The store of a built site, and a function that moves it on to a newer build. */
export function openBuilt(first: Built): { store: Store; update(next: Built): Promise<void> } {
  let build = new Build(first)
  let mirror: LazyMirror
  const withPathInError = <T>(path: string, work: () => Eventually<T>): Eventually<T> =>
    attempt(work, (cause) => Promise.reject(cannotLoad(path, cause)))
  const store = openStore(mirrorShape(first.shape), (sink) => {
    mirror = new LazyMirror(sink, (paths) => build.fetch(paths), first.findMissing)
    mirror.start(build.snapshot)
    const renderer: Renderer = {
      canRender: (file) => build.renders.canRender(file),
      render: (path, slot) =>
        andThen(sink.recordAt(path)?.partial && withPathInError(path, () => mirror.complete([path])), () =>
          build.renders.render(path, slot),
        ),
      urlOf: (path) => build.built.urls[path]?.[0] ?? void build.built.onUnpublished?.(path),
      resized: (path) => build.built.urls[path]?.[1],
      compiled(path) {
        const page = build.built.mdx(path)
        return page && withPathInError(path, () => andThen(page, (module) => module.default))
      },
    }
    const search: Search | undefined = first.search && (async (...args) => (await build.search())(...args))
    return { ...staticFeed(renderer, search), complete: mirror.complete }
  })
  return { store, update: (next) => mirror.apply((build = new Build(next)).snapshot) }
}
