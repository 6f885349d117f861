import { Immer } from 'immer'
import { copy, isEqual, isPlain, seal, setOwn } from '../util/values.js'
import type { Ui, UiUpdate } from './types.js'

export const NO_UI: Ui = Object.freeze({})

// Without auto-freezing, objects that a recipe assigns are still the caller's own.
const immer = new Immer({ autoFreeze: false })

/** The next `ui`: frozen, sharing nothing with the caller, and the same object when nothing changed. */
export function updateUi(ui: Ui, update: UiUpdate): Ui {
  if (process.env.NODE_ENV !== 'production' && typeof update !== 'function' && !isPlain(update)) {
    throw new TypeError('setUi takes an object of fields to merge, or a function that edits a draft.')
  }
  const wanted: Ui =
    typeof update === 'function'
      ? immer.produce(ui, (draft) => replacement(update(draft), draft))
      : { ...ui, ...update }
  const next: Record<string, unknown> = {}
  for (const [key, value] of Object.entries(wanted)) {
    setOwn(
      next,
      key,
      Object.hasOwn(ui, key) && isEqual(ui[key], value) ? ui[key] : copy(value, copyCollection),
    )
  }
  if (isEqual(ui, next)) return ui
  seal(next)
  return next
}

/** A recipe may return a new object. Any other result, such as that of `ui => (ui.open = true)`, is not one. */
function replacement(result: unknown, draft: Ui): Ui | undefined {
  return isPlain(result) && !Object.values(draft).includes(result) ? result : undefined
}

const copyCollection = (value: unknown): unknown =>
  value instanceof Set ? new Set(copy([...value])) : value instanceof Map ? new Map(copy([...value])) : value
