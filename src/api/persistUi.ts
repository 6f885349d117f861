import { changesBetween } from '../store/changes.js'
import type { RecordChange, Ui } from '../store/types.js'
import { NO_UI, updateUi } from '../store/ui.js'
import { aString, checkOptions, type Rule } from '../util/checkOptions.js'
import { isEqual, isPlain, toError } from '../util/values.js'
import { internalsOf } from './openStore.js'
import type { Store } from './store.js'

const VERSION = 1

/** Options of `persistUi`. */
export interface PersistOptions {
  /**
   * Where to save.
   * @default localStorage
   */
  storage?: Pick<Storage, 'getItem' | 'setItem'>
  /**
   * The key in that storage.
   * @default 'contexter-store:ui'
   */
  key?: string
  /**
   * The fields of `ui` to keep. Their values must be JSON.
   * @default ['open']
   */
  fields?: readonly string[]
}

const rules = {
  storage: [
    'an object with getItem and setItem',
    (value) => typeof (value as Storage)?.getItem === 'function',
  ],
  key: aString,
  fields: [
    'an array of names',
    (value) => Array.isArray(value) && value.every((one) => typeof one === 'string'),
  ],
} satisfies Record<string, Rule>

/** Keeps chosen fields of `ui` across reloads. Returns a function that stops it. */
export function persistUi(store: Store, options: PersistOptions = {}): () => void {
  checkOptions(options, rules)
  const { core } = internalsOf(store)
  const { key = 'contexter-store:ui', fields = ['open'] } = options
  const pick = (ui: Ui): Ui =>
    Object.fromEntries(Object.entries(ui).filter(([field]) => fields.includes(field)))
  const saved = new Map<string, Ui>()
  let storage: PersistOptions['storage']
  let reported = false

  try {
    // Even reading the `localStorage` property throws where the user has blocked it.
    storage = options.storage ?? globalThis.localStorage
    const stored: unknown = JSON.parse(storage?.getItem(key) ?? 'null')
    if (isPlain(stored) && typeof stored.version === 'number' && stored.version > VERSION) {
      storage = undefined // A later release wrote it, and will want it back whole.
    } else if (isPlain(stored) && stored.version === VERSION && isPlain(stored.ui)) {
      for (const [path, ui] of Object.entries(stored.ui)) if (isPlain(ui)) saved.set(path, pick(ui))
    }
  } catch {
    // Unreadable state is the same as none.
  }

  function save(changes: readonly RecordChange[]): void {
    let changed = false
    for (const { path } of changes) {
      const ui = pick(core.recordAt(path)?.ui ?? NO_UI)
      if (isEqual(ui, saved.get(path) ?? NO_UI)) continue
      changed = true
      if (isEqual(ui, NO_UI)) saved.delete(path)
      else saved.set(path, ui)
    }
    try {
      if (changed) storage?.setItem(key, JSON.stringify({ version: VERSION, ui: Object.fromEntries(saved) }))
    } catch (cause) {
      if (!reported) core.report(new Error(`Cannot save "${key}": ${toError(cause).message}`, { cause }))
      reported = true
    }
  }

  const restore = (path: string): Ui | undefined => saved.get(path) && updateUi(NO_UI, saved.get(path)!)
  // The server rendered without what this browser has stored.
  if (typeof document !== 'undefined' && core.state.status === 'ready') core.pinInitialState()
  core.uiSources.add(restore)
  core.setUi(saved)
  save(changesBetween(undefined, core.state))
  const unsubscribe = store.subscribe((state, previous) => save(changesBetween(previous, state)))
  return () => {
    core.uiSources.delete(restore)
    unsubscribe()
  }
}
