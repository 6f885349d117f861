import type { Call } from '../editing/calls.js'
import { codeOf, Fault } from '../formats/fault.js'
import { isGone, type FileSystem } from '../ingest/disk/fileSystem.js'
import type { CacheScope, DiskCache } from '../ingest/host.js'
import type { Settings } from '../ingest/settings.js'
import type { Problem } from '../store/types.js'
import {
  childOf,
  describePath,
  isAboveRoot,
  isAtOrBelow,
  nameOf,
  OWN_PREFIX,
  parentOf,
} from '../util/paths.js'
import { remembered, toError } from '../util/values.js'
import { readAll, type AsyncDisk, type Kind } from './asyncDisk.js'
import { CachedEntry, cachedFs, entryAt, inOtherCase } from './cachedFs.js'
import { followChanges } from './followChanges.js'
import { drain, type Depth, type Plan } from './refreshPlan.js'

const GONE = 'The folder has been removed or moved. Open it again.'

/** A copy in memory of what a store needs of an asynchronous folder. Whoever reads its `fs` refreshes those paths first. */
export class FolderCache implements DiskCache {
  readonly fs: FileSystem
  errors: readonly Problem[] = []
  #top = new CachedEntry('', 'folder')
  #scope!: CacheScope
  #queue: Promise<unknown> = Promise.resolve()
  /** The inodes of the entries that are known to have moved, by their new paths. */
  #arriving = new Map<string, number>()
  #closing = new AbortController()

  constructor(
    readonly disk: AsyncDisk,
    private settings: Settings,
  ) {
    this.fs = cachedFs(this.#top, disk.root)
  }

  entryAt = (relative: string): CachedEntry | undefined => entryAt(this.#top, relative)

  async open(
    scope: CacheScope,
    onChange: ((relative: string, isNamed: boolean) => void) | undefined,
  ): Promise<void> {
    this.#scope = scope
    await this.disk.list('/').catch((cause: Fault) => {
      throw Object.assign(new Error(`Cannot read the folder: ${cause.message}`, { cause }), {
        code: cause.code,
      })
    })
    if (!onChange) return
    await followChanges(this, this.settings, onChange, this.#closing.signal)
  }

  close(): void {
    this.#closing.abort()
  }

  noteMove(from: string, to: string): void {
    const moved = this.entryAt(from)
    if (moved && !this.entryAt(to) && !nameOf(to).startsWith(OWN_PREFIX)) this.#arriving.set(to, moved.ino)
  }

  async refresh(paths: readonly string[], named: ReadonlySet<string>): Promise<void> {
    const plan: Plan = { enters: this.enters, depthOf: this.#depthOf, isNamed: (file) => named.has(file) }
    if (paths.length === 0) return
    try {
      await this.#refresh(paths, plan)
      if (!this.#top.fault) this.errors = []
    } catch (thrown) {
      // Without permission, nothing is known of the files, so their records stay.
      this.errors = [
        {
          path: '/',
          code: codeOf(thrown) ?? 'READ',
          message: `Cannot read the folder: ${toError(thrown).message}`,
        },
      ]
    }
  }

  async refreshFor(call: Call): Promise<void> {
    if (call.updateLinks)
      await this.#refresh(['/'], { enters: this.enters, depthOf: this.#depthOf, isNamed: () => false })
    const paths = call.type === 'move' ? [call.path, call.to] : [call.path]
    if (call.type === 'write' || call.type === 'mkdir' || call.type === 'move')
      await this.#refuseUnlisted(paths.at(-1)!, call.path)
    const isTarget = (file: string): boolean => paths.includes(file)
    await this.#refresh(
      paths.filter((path) => path !== '/' && !isAboveRoot(path)),
      {
        // A folder moves file by file, with all that is ignored in it.
        enters: (folder) => (call.type === 'move' && isAtOrBelow(folder, call.path)) || this.enters(folder),
        depthOf: (file) =>
          isTarget(file) || (call.type === 'remove' && this.#depthOf(file) !== 'name')
            ? 'bytes'
            : this.#depthOf(file),
        isNamed: (file) => isTarget(file) || call.type === 'remove',
      },
    )
  }

  /** A symlink is found by its name, but is never listed. So is a file whose name has another letter case. */
  async #refuseUnlisted(target: string, source: string): Promise<void> {
    if (isAboveRoot(target) || (source !== target && source.toLowerCase() === target.toLowerCase())) return
    let path = target
    while (!this.entryAt(parentOf(path))) path = parentOf(path)
    if (this.entryAt(path) || !(await this.disk.kindAt(path))) return
    if (!(await this.disk.list(parentOf(path))).some(([name]) => name === nameOf(path)))
      throw new Fault(
        'EEXIST',
        `${path} is a symlink, which the browser cannot see, or exists in another letter case.`,
      )
  }

  enters = (folder: string): boolean => !this.#scope.ignoresPath(folder) && !this.#scope.isTooDeep(folder)

  #depthOf = (file: string): Depth => {
    const path = describePath(this.disk.root, file)
    const plugin = this.#scope.ignoresPath(file) ? undefined : this.#scope.claim(path)
    if (plugin === undefined) return 'name'
    // An image is read when it is measured, and is not kept. An SVG's URL needs its bytes.
    return plugin?.parse && (plugin.filetype !== 'image' || /svg/i.test(path.ext)) ? 'bytes' : 'stats'
  }

  /** One at a time, so that an older reading never replaces a newer one. */
  #refresh(paths: readonly string[], plan: Plan): Promise<void> {
    const result = this.#queue.then(async () => {
      const listings = new Map<string, Promise<Map<string, Kind>>>()
      const jobs: (() => Promise<void>)[] = []
      const visit = (path: string, entry: CachedEntry | undefined): void => {
        if (this.#closing.signal.aborted || !entry) return
        if (entry.children ? path === '/' || plan.enters(path) : plan.depthOf(path) !== 'name')
          jobs.push(() => (entry.children ? this.#list(path, entry, visit) : this.#read(path, entry, plan)))
      }
      for (const path of paths) jobs.push(async () => visit(path, await this.#find(path, listings)))
      await drain(jobs)
      // A folder that has been removed looks like a file that has.
      if (!paths.includes('/') && paths.some((path) => !this.entryAt(path)) && !(await this.#exists()))
        this.#lose()
    })
    this.#queue = result.catch(() => {})
    return result
  }

  #exists = (): Promise<boolean> =>
    this.disk.list('/').then(
      () => true,
      (thrown) => !isGone(codeOf(thrown)),
    )

  #lose(): void {
    this.#top.children!.clear()
    this.#top.fault = new Fault('ENOENT', 'the folder has been removed or moved.')
    this.errors = [{ path: '/', code: 'ENOENT', message: GONE }]
  }

  /** Brings the entries on the way to a path up to date. A new name is looked up in a listing, which has its letter case. */
  async #find(
    path: string,
    listings: Map<string, Promise<Map<string, Kind>>>,
  ): Promise<CachedEntry | undefined> {
    if (path === '/') return this.#top
    const [folder, name, known] = [parentOf(path), nameOf(path), this.entryAt(path)]
    if (known && (await this.disk.kindAt(path)) === (known.children ? 'folder' : 'file')) return known
    const { children } = (await this.#find(folder, listings)) ?? {}
    if (!children) return undefined
    const list = (): Promise<Map<string, Kind>> =>
      this.disk.list(folder).then(
        (entries) => new Map(entries),
        (thrown) => (isGone(codeOf(thrown)) ? new Map() : Promise.reject(thrown)),
      )
    const listing = await remembered(listings, folder, list)
    const other = listing.has(name) && !children.has(name) && inOtherCase(name, children.keys())
    if (other && !listing.has(other)) children.delete(other)
    return this.#put(children, path, listing.get(name))
  }

  #put(children: Map<string, CachedEntry>, path: string, kind: Kind | undefined): CachedEntry | undefined {
    const [name, known] = [nameOf(path), children.get(nameOf(path))]
    if (!kind) return void children.delete(name)
    if (known && Boolean(known.children) === (kind === 'folder')) return known
    const entry = new CachedEntry(name, kind)
    entry.ino = this.#arriving.get(path) ?? entry.ino
    this.#arriving.delete(path)
    children.set(name, entry)
    return entry
  }

  async #list(
    folder: string,
    entry: CachedEntry,
    visit: (path: string, entry?: CachedEntry) => void,
  ): Promise<void> {
    const children = entry.children!
    try {
      const listing = new Map(await this.disk.list(folder))
      entry.fault = undefined
      for (const name of new Set([...children.keys(), ...listing.keys()]))
        visit(childOf(folder, name), this.#put(children, childOf(folder, name), listing.get(name)))
    } catch (thrown) {
      if (folder !== '/') this.#fail(folder, entry, thrown)
      else if (isGone(codeOf(thrown))) this.#lose()
      else throw thrown
    }
  }

  async #read(path: string, entry: CachedEntry, plan: Plan): Promise<void> {
    try {
      const file = await this.disk.open(path)
      const isKnown =
        entry.bytes &&
        !entry.isRecent &&
        !plan.isNamed(path) &&
        file.size === entry.file?.size &&
        file.lastModified === entry.file.lastModified
      if (isKnown || plan.depthOf(path) !== 'bytes' || file.size > this.settings.limits.fileBytes)
        return entry.setFile(file, undefined)
      const read = await file.arrayBuffer().then(
        (buffer) => ({ file, bytes: new Uint8Array(buffer) }),
        () => readAll(this.disk, path),
      )
      entry.setFile(read.file, read.bytes)
    } catch (thrown) {
      this.#fail(path, entry, thrown)
    }
  }

  #fail(path: string, entry: CachedEntry, thrown: unknown): void {
    if (isGone(codeOf(thrown))) this.entryAt(parentOf(path))?.children?.delete(entry.name)
    else entry.fault = thrown
  }
}
