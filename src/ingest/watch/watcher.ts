import { codeOf } from '../../formats/fault.js'
import { nextTurn, type Eventually } from '../../util/eventually.js'
import { childOf, nameOf, toFull } from '../../util/paths.js'
import { toError } from '../../util/values.js'
import type { KnownFolder } from '../compare/diskIndex.js'
import { canList, identityOf, isForbidden, isGone } from '../disk/fileSystem.js'
import type { Host } from '../host.js'
import type { ChokidarOptions } from '../options.js'
import type { Backend, WatchHandle, WatchListener } from './backend.js'
import type { Hints } from './hints.js'
import { countEvent, overflowListeners } from './overflow.js'
import { forEachStep } from './pathSteps.js'

/** The watches on the steps of one path, or on one hard-linked file. */
type PathWatch = WatchHandle[]

interface WatcherDependencies {
  readonly host: Host
  readonly options: ChokidarOptions
  readonly backend: Backend | undefined
  readonly hints: Hints
  ignores(relative: string, name: string): boolean
  onIgnored(name: string): void
  isFolder(relative: string): boolean
  report(thrown: unknown): void
}

/** Turns whatever might mean a change into a hint. It decides nothing: the comparison with the disk does. */
export class Watcher {
  #folders = new Map<string, WatchHandle & { identity: string }>()
  #pathWatches = new Map<string, PathWatch>()
  #polled = new Set<string>()
  #pollTimer: ReturnType<typeof setTimeout> | undefined
  #closing = new Set<Promise<void>>()
  #hasFailed = false
  #isClosed = false
  #compareAll = (): void => this.deps.hints.add('/', false)

  constructor(private deps: WatcherDependencies) {
    overflowListeners.add(this.#compareAll)
  }

  /** Resolves once no change in the folder can be missed. */
  watchFolder(relative: string, { real, stamp }: KnownFolder): Eventually<void> {
    if (this.#isClosed || !real) return
    if (this.deps.host.alwaysPolls) return this.poll('/')
    const identity = identityOf(stamp)
    if (this.#folders.get(relative)?.identity === identity + real) return
    this.#unwatch(relative)

    const onEvent = this.#guarded(relative, (event, name) => {
      // A folder's own removal comes under its own name, and ends the watch.
      if (name === null || (event === 'rename' && name === nameOf(real))) {
        this.#unwatch(relative)
        this.deps.hints.add(relative, false)
      }
      if (name === null) return
      const child = childOf(relative, name)
      if (this.deps.ignores(child, name)) return this.deps.onIgnored(name)
      // Windows also reports each change inside a folder as a change to it. The folder's own watch has seen that.
      if (event === 'change' && this.deps.isFolder(child)) return
      this.deps.hints.add(child, true)
    })
    const onError = (error: Error): void => {
      this.#unwatch(relative)
      this.#fail(relative, real, error)
    }
    const ignores = (below: string): boolean => this.deps.ignores(childOf(relative, below), nameOf(below))
    const watch = this.deps.backend?.watchFolder({ real, identity, ignores, onEvent, onError })
    const handle = watch ?? this.#watchPlainly(relative, real, onEvent)
    if (handle) this.#folders.set(relative, { close: handle.close, identity: identity + real })
    return watch?.armed
  }

  /** Watches each step on the way to the root or along a symlink. The caller passes the result to `keepPathWatch`. */
  watchPath(relative: string, realParent: string | undefined): PathWatch {
    const pathWatch: PathWatch = []
    if (this.deps.host.alwaysPolls) this.poll('/')
    const path = realParent === undefined ? toFull(this.deps.host.root, '/') : nameOf(relative)
    forEachStep(this.deps.host.fs, realParent ?? '/', path, (folder, step) => {
      const onEvent = this.#guarded(relative, (event, name) => {
        if (name !== step && name !== null) return
        if (event === 'rename' || !this.deps.isFolder(relative)) this.deps.hints.add(relative, true)
      })
      const handle =
        this.deps.backend?.listen?.(folder, onEvent) ?? this.#watchPlainly(relative, folder, onEvent)
      if (handle) pathWatch.push(handle)
    })
    return pathWatch
  }

  keepPathWatch(relative: string, pathWatch: PathWatch | undefined): void {
    for (const handle of this.#pathWatches.get(relative) ?? []) this.#close(handle)
    if (pathWatch) this.#pathWatches.set(relative, pathWatch)
    else this.#pathWatches.delete(relative)
  }

  /** A write through another hard link causes no event in this file's folder, so the file itself is watched. */
  followHardLinks(relative: string, names: number): void {
    if (names <= 1 || this.deps.backend?.seesHardLinks === false)
      return this.keepPathWatch(relative, undefined)
    // Its other names in the root have had no event for gaining a link.
    if (!this.#pathWatches.has(relative)) this.#compareAll()
    const onEvent = this.#guarded(relative, () => this.deps.hints.add(relative, true))
    const handle = this.#watchPlainly(relative, toFull(this.deps.host.root, relative), onEvent)
    this.keepPathWatch(relative, handle ? [handle] : [])
  }

  /** Compares the path again soon. If it still cannot be watched or read, this is called again. */
  poll(relative: string): void {
    if (this.#isClosed) return
    this.#polled.add(relative)
    if (this.#pollTimer) return
    const { interval, pollingInterval, persistent } = this.deps.options
    this.#pollTimer = setTimeout(
      () => {
        this.#pollTimer = undefined
        for (const path of this.#polled) this.deps.hints.add(path, false)
        this.#polled.clear()
      },
      Number(this.deps.host.pollMs ?? pollingInterval ?? interval ?? 500),
    )
    if (persistent === false) this.#pollTimer.unref?.()
  }

  /** The paths that wait for the next comparison, once the events of all changes so far are in. */
  async upcoming(): Promise<string[]> {
    // The first turn of the event loop may already be past its poll phase.
    await nextTurn()
    await nextTurn()
    return this.deps.hints.paths
  }

  forget(relative: string): void {
    this.#unwatch(relative)
    this.keepPathWatch(relative, undefined)
  }

  async close(): Promise<void> {
    this.#isClosed = true
    overflowListeners.delete(this.#compareAll)
    clearTimeout(this.#pollTimer)
    for (const relative of [...this.#folders.keys(), ...this.#pathWatches.keys()]) this.forget(relative)
    await Promise.all(this.#closing)
  }

  /** The system calls a listener from the event loop, where a throw would end the process. */
  #guarded(relative: string, listener: WatchListener): WatchListener {
    return (event, name) => {
      try {
        if (!this.#isClosed) listener(event, name)
      } catch (thrown) {
        this.deps.hints.add(relative, false)
        this.deps.report(thrown)
      }
    }
  }

  #watchPlainly(relative: string, path: string, onEvent: WatchListener): WatchHandle | undefined {
    const { host, options } = this.deps
    if (host.alwaysPolls || this.#isClosed) return undefined
    try {
      const watcher = host.fs.watch?.(path, { persistent: options.persistent !== false }, (event, name) => {
        countEvent()
        // Some in-browser file systems report a path where Node reports a name.
        onEvent(
          event,
          name
            ? String(name)
                .replace(`${path}/`, '')
                .replace(/^\/|\/.*/gs, '')
            : null,
        )
      })
      watcher?.on?.('error', (error) => {
        onEvent('rename', null)
        this.#fail(relative, path, error)
      })
      return watcher && { close: () => watcher.close() }
    } catch (thrown) {
      this.#fail(relative, path, toError(thrown))
      return undefined
    }
  }

  #fail(relative: string, path: string, cause: Error): void {
    const { host, backend, report } = this.deps
    const code = codeOf(cause) ?? ''
    // The comparison reports what is missing or forbidden, and the parent folder's watch reports when that changes.
    if (this.#isClosed || isGone(code) || (isForbidden(code) && !canList(host, path))) return
    this.poll(relative)
    if (this.#hasFailed) return
    this.#hasFailed = true
    const advice = backend?.advice[code] ?? 'Set the option chokidar.usePolling to poll from the start.'
    const message = `Cannot watch ${relative} (${code || cause.message}), so it is polled until it can be. ${advice}`
    report(Object.assign(new Error(message, { cause }), { code }))
  }

  #unwatch(relative: string): void {
    const handle = this.#folders.get(relative)
    this.#folders.delete(relative)
    if (handle) this.#close(handle)
  }

  #close(handle: WatchHandle): void {
    const closing: Promise<void> = Promise.resolve(handle.close())
      .catch(this.deps.report)
      .finally(() => this.#closing.delete(closing))
    this.#closing.add(closing)
  }
}
