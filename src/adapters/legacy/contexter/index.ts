import { setTimeout as delay } from 'node:timers/promises'
import { watch } from '../../../folder/inNode.js'
import { DEFAULT_LIMITS } from '../../../formats/limits.js'
import { warn } from '../../../store/events.js'
import { LegacyEmitter } from '../emitter.js'
import { fromLegacyOptions, type LegacyOptions } from '../options.js'
import { toStoreOptions } from './claims.js'
import { parsing, type File } from './file.js'
import type { LegacyFiletype, LegacyPlugin } from './types.js'
import { assignData, ContexterView } from './view.js'

/** contexter first looked for unfinished files after this long, and plugins may count on having that time. */
const GRACE_MS = 200
const LOOK_MS = 5

/** contexter's API, as a view of a store. */
export default class Contexter {
  /** The milliseconds between `contexting` events. With 0 there is only one. */
  reportInterval: number
  /** Whether files that no plugin reads are kept, as unknowns. */
  isWatchAll: boolean
  /** Settings for your plugins. */
  pluginConfig: Record<string, unknown>
  /** The methods that files of each type get. */
  filetypes: Record<string, LegacyFiletype> = { datafile: { parseCallback: assignData }, unknown: {} }
  /** Your plugins, without the built-in ones. */
  plugins: LegacyPlugin[] = []
  #views: ContexterView[] = []

  constructor(config?: {
    reportInterval?: number
    isWatchAll?: boolean
    pluginConfig?: Record<string, unknown>
  }) {
    this.reportInterval = config?.reportInterval ?? 0
    this.isWatchAll = config?.isWatchAll ?? false
    this.pluginConfig = config?.pluginConfig ?? {}
  }

  /** Every file of every watched folder. */
  get files(): File[] {
    return this.#views.flatMap((view) => [...view.files.values()])
  }

  /** Adds a filetype, or overrides methods of one. The filetype `file` applies to all files. */
  extend(name: string, filetype: LegacyFiletype): void {
    this.filetypes = { ...this.filetypes, [name]: { ...this.filetypes[name], ...filetype } }
  }

  /** Adds a plugin. Plugins are asked by priority, then the latest first, and all before the built-in one. */
  use(plugin: LegacyPlugin): void {
    if (typeof plugin?.check !== 'function' || typeof plugin.filetype !== 'string') {
      throw new TypeError('A contexter plugin needs a "filetype" and a "check" function.')
    }
    this.plugins.push(plugin)
  }

  /** Starts to watch a folder, and gives an emitter of its events. */
  watcher(dir: string, chokidarOptions?: LegacyOptions): LegacyEmitter {
    const { root, options } = fromLegacyOptions(dir, chokidarOptions)
    const plugins = this.plugins.toReversed().sort((a, b) => (b.priority ?? 0) - (a.priority ?? 0))
    const store = watch(root, { ...options, ...toStoreOptions(plugins, this.isWatchAll) })
    const emitter = new LegacyEmitter([store])

    function emit(event: string, payload: unknown): void {
      emitter.tell('all', view.context, event, event === 'ready' ? null : payload)
      emitter.tell(event, payload)
    }
    const setup = { root, plugins, filetypes: this.filetypes, pluginConfig: this.pluginConfig }
    const view: ContexterView = new ContexterView(setup, store.getState, (event, file) => {
      if (file.error && event !== 'deleting') warn(`${file.filepath}: ${file.error.message}`)
      emit(event, file)
    })
    this.#views.push(view)
    store.subscribe((state, previous) => view.follow(state, previous))
    const started = new Promise((resolve) =>
      process.nextTick(() => resolve(emitter.tell('started', view.context))),
    )
    Promise.all([store.ready, started]).then(
      () => this.#finish(view, emitter, emit),
      () => {}, // The emitter has reported it.
    )
    return emitter
  }

  /** Waits for asynchronous plugins, though not for ever, and reports on the way. */
  async #finish(
    view: ContexterView,
    emitter: LegacyEmitter,
    emit: (event: string, payload: unknown) => void,
  ): Promise<void> {
    const startedAt = performance.now()
    const elapsed = (): number => performance.now() - startedAt
    const unfinished = (): File[] =>
      [...view.files.values()].filter((file) => !file.squeezed || (parsing.has(file) && elapsed() < GRACE_MS))
    const interval = this.reportInterval > 0 ? Math.max(this.reportInterval, GRACE_MS) : Infinity
    if (interval === Infinity) emit('contexting', [...view.files.values()])

    for (let reportAt = interval; unfinished().length > 0 && elapsed() < DEFAULT_LIMITS.parseMs;) {
      await delay(LOOK_MS)
      if (emitter.isClosed) return
      if (elapsed() < reportAt) continue
      reportAt += interval
      if (unfinished().length > 0) emit('contexting', unfinished())
    }
    for (const file of unfinished())
      warn(`${file.filepath}: its plugin has not finished. The context is ready without it.`)
    if (interval < Infinity) emit('contexting', unfinished())
    for (const file of view.files.values()) file.squeezed = false
    emit('ready', view.context)
  }
}

export type { LegacyEmitter } from '../emitter.js'
export type { LegacyOptions } from '../options.js'
export type { File } from './file.js'
export type * from './types.js'
export { Contexter as 'module.exports' }
