import type { Eventually } from '../../formats/eventually.js'
import { codeOf } from '../../formats/fault.js'
import { childOf, nameOf, toFull } from '../../store/paths.js'
import { toError } from '../../store/values.js'
import type { KnownFolder } from '../compare/ledger.js'
import { isGone } from '../disk/fileSystem.js'
import type { Host } from '../host.js'
import { nextTurn } from '../nextTurn.js'
import type { ChokidarOptions } from '../options.js'
import type { WatchFolder } from './backend.js'
import type { Hints } from './hints.js'
import { countEvent, overflowListeners } from './overflow.js'
import { forEachStep } from './pathSteps.js'

type Handle = { close(): Eventually<void> }
type PathWatch = Handle[]

const SETTINGS: Record<string, string> = {
  ENOSPC: 'Raise fs.inotify.max_user_watches with sysctl, or ignore more folders.',
  EMFILE: 'Raise fs.inotify.max_user_instances with sysctl, or the open files limit with ulimit -n.',
}

interface WatcherNeeds {
  readonly host: Host
  readonly options: ChokidarOptions
  readonly backend: WatchFolder | undefined
  readonly hints: Hints
  ignores(relative: string, name: string): boolean
  isFolder(relative: string): boolean
  report(error: Error): void
}

/** Turns whatever might mean a change into a hint. It decides nothing: the comparison with the disk does. */
export class Watcher {
  #folders = new Map<string, Handle & { identity: string }>()
  #pathWatches = new Map<string, PathWatch>()
  #polled = new Set<string>()
  #pollTimer: ReturnType<typeof setTimeout> | undefined
  #closing = new Set<Promise<void>>()
  #hasFailed = false
  #isClosed = false
  #compareAll = (): void => this.needs.hints.add('/', false)

  constructor(private needs: WatcherNeeds) {
    overflowListeners.add(this.#compareAll)
  }

  /** Resolves once no change in the folder can be missed. */
  watchFolder(relative: string, { real, identity }: KnownFolder): Eventually<void> {
    if (this.#isClosed || !real) return
    if (this.needs.host.alwaysPolls) return this.poll('/')
    if (this.#folders.get(relative)?.identity === identity + real) return
    this.#unwatch(relative)

    const onEvent = (event: string, name: string | null): void => {
      // A folder's own removal comes under its own name, and ends the watch.
      if (name === null || (event === 'rename' && name === nameOf(real))) {
        this.#unwatch(relative)
        this.needs.hints.add(relative, false)
      }
      if (name === null) return
      const child = childOf(relative, name)
      // Windows reports a change of a folder for each change in it, which that folder's own watch has told already.
      if (this.needs.ignores(child, name) || (event === 'change' && this.needs.isFolder(child))) return
      this.needs.hints.add(child, true)
    }
    const onError = (error: Error): void => {
      this.#unwatch(relative)
      this.#fail(relative, error)
    }
    const watch = this.needs.backend?.({ real, identity, onEvent, onError })
    const handle = watch ?? this.#watchPlainly(relative, real, onEvent)
    if (handle) this.#folders.set(relative, { close: handle.close, identity: identity + real })
    return watch?.armed
  }

  /** Watches each step on the way to the root or along a symlink. The caller passes the result to `keepPathWatch`. */
  watchPath(relative: string, realParent: string | undefined): PathWatch {
    const pathWatch: PathWatch = []
    if (this.needs.host.alwaysPolls) this.poll('/')
    const path = realParent === undefined ? toFull(this.needs.host.root, '/') : nameOf(relative)
    forEachStep(this.needs.host.fs, realParent ?? '/', path, (folder, step) => {
      const handle = this.#watchPlainly(relative, folder, (event, name) => {
        if (name !== step && name !== null) return
        if (event === 'rename' || !this.needs.isFolder(relative)) this.needs.hints.add(relative, true)
      })
      if (handle) pathWatch.push(handle)
    })
    return pathWatch
  }

  keepPathWatch(relative: string, pathWatch: PathWatch | undefined): void {
    for (const handle of this.#pathWatches.get(relative) ?? []) this.#close(handle)
    if (pathWatch) this.#pathWatches.set(relative, pathWatch)
    else this.#pathWatches.delete(relative)
  }

  /** A write through another name of the same file tells this file's folder nothing, so the file itself is watched. */
  followHardLinks(relative: string, names: number): void {
    if (names <= 1) return this.keepPathWatch(relative, undefined)
    // Its other names in the root have had no event for gaining a link.
    if (!this.#pathWatches.has(relative)) this.#compareAll()
    const handle = this.#watchPlainly(relative, toFull(this.needs.host.root, relative), () =>
      this.needs.hints.add(relative, true),
    )
    this.keepPathWatch(relative, handle ? [handle] : [])
  }

  /** Compares the path again soon. Whoever then still cannot watch or read it asks again. */
  poll(relative: string): void {
    if (this.#isClosed) return
    this.#polled.add(relative)
    if (this.#pollTimer) return
    const { interval, pollingInterval, persistent } = this.needs.options
    this.#pollTimer = setTimeout(
      () => {
        this.#pollTimer = undefined
        for (const path of this.#polled) this.needs.hints.add(path, false)
        this.#polled.clear()
      },
      Number(pollingInterval ?? interval ?? 500),
    )
    if (persistent === false) this.#pollTimer.unref?.()
  }

  /** The paths that wait for the next comparison, once the events of all changes so far are in. */
  async upcoming(): Promise<string[]> {
    // The first turn may have passed its look at the kernel's queue already.
    await nextTurn()
    await nextTurn()
    return this.needs.hints.paths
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

  #watchPlainly(
    relative: string,
    path: string,
    onEvent: (event: string, name: string | null) => void,
  ): Handle | undefined {
    if (this.needs.host.alwaysPolls || this.#isClosed) return undefined
    try {
      const watcher = this.needs.host.fs.watch?.(
        path,
        { persistent: this.needs.options.persistent !== false },
        (event, name) => {
          countEvent()
          // Some in-browser file systems report a path where Node reports a name.
          if (!this.#isClosed)
            onEvent(
              event,
              name
                ? String(name)
                    .replace(`${path}/`, '')
                    .replace(/^\/|\/.*/gs, '')
                : null,
            )
        },
      )
      watcher?.on?.('error', (error) => {
        onEvent('rename', null)
        this.#fail(relative, error)
      })
      return watcher && { close: () => watcher.close() }
    } catch (thrown) {
      this.#fail(relative, toError(thrown))
      return undefined
    }
  }

  #fail(relative: string, cause: Error): void {
    const code = codeOf(cause) ?? ''
    // What is gone or forbidden is the comparison's to report, and the folder above tells when that ends.
    if (this.#isClosed || isGone(code) || code === 'EACCES' || code === 'EPERM') return
    this.poll(relative)
    if (this.#hasFailed) return
    this.#hasFailed = true
    const advice = SETTINGS[code] ?? 'Set the option chokidar.usePolling to poll from the start.'
    const message = `Cannot watch ${relative} (${code || cause.message}), so it is polled instead. ${advice}`
    this.needs.report(Object.assign(new Error(message, { cause }), { code }))
  }

  #unwatch(relative: string): void {
    const handle = this.#folders.get(relative)
    this.#folders.delete(relative)
    if (handle) this.#close(handle)
  }

  #close(handle: Handle): void {
    const closing: Promise<void> = Promise.resolve(handle.close()).finally(() =>
      this.#closing.delete(closing),
    )
    this.#closing.add(closing)
  }
}
