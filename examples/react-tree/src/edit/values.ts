import type { Store } from 'contexter-store/browser'
import { current } from 'immer'
import { isMap, textOf } from '../format'
import { change, inPlainWords, tell } from './changes'
import {
  discardDraft,
  dropDraft,
  idOf,
  putDraft,
  refuseDraft,
  selectDraft,
  selectDrafts,
  type Draft,
  type Keys,
  type Spot,
} from './drafts'
import type { Editable } from './written'

type Holder = Record<string | number, unknown>

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i

export const valueAt = (data: unknown, keys: Keys): unknown =>
  keys.reduce((value, key) => (Object.hasOwn(Object(value), key) ? (value as Holder)[key] : undefined), data)

/** A list that can be typed with commas between its items. */
const isWords = (value: unknown): value is string[] =>
  Array.isArray(value) &&
  value.every((item) => typeof item === 'string' && /^[^\s,[](?:[^,]*[^\s,])?$/.test(item))

export const typeOf = (value: unknown): string | undefined =>
  value === null || value === undefined ? undefined : isWords(value) ? 'words' : typeof value

/** How many keys lead to the outermost list. Negative where there is none. */
const depthOfList = (keys: Keys): number => keys.findIndex((key) => typeof key === 'number')

export const itemAt = (data: unknown, keys: Keys): string | undefined =>
  depthOfList(keys) < 0 ? undefined : JSON.stringify(valueAt(data, keys.slice(0, depthOfList(keys) + 1)))

/** A draft's keys, with the number that its list item has now. Undefined if that cannot be told. */
function locate(data: unknown, { keys = [], item }: Draft): Keys | undefined {
  if (item === undefined || itemAt(data, keys) === item) return keys
  const list = valueAt(data, keys.slice(0, depthOfList(keys)))
  const found = Array.isArray(list) ? list.flatMap((one, i) => (JSON.stringify(one) === item ? i : [])) : []
  return found.length === 1 ? keys.with(depthOfList(keys), found[0]!) : undefined
}

/** After a change of a file, its drafts go with their list items. One whose item has gone says so. */
export function followItems(store: Store, path: string, before: unknown, data: unknown): void {
  const lengthIn = (one: unknown, keys: Keys): unknown =>
    (valueAt(one, keys.slice(0, depthOfList(keys))) as unknown[] | undefined)?.length
  const own = selectDrafts(store.getState()).filter(
    (draft) => draft.path === path && draft.item !== undefined,
  )
  const moves = own
    .map((draft) => ({ draft, keys: locate(data, draft) }))
    .filter(({ draft, keys }) => keys !== draft.keys)
  const hadFocus = document.activeElement?.closest('.form')
  for (const { draft, keys } of moves) {
    if (keys) dropDraft(store, draft)
    else if (Number(lengthIn(data, draft.keys!) ?? 0) < Number(lengthIn(before, draft.keys!))) {
      const message = 'The item that you were typing in has been removed or changed.'
      if (itemAt(data, draft.keys!) !== undefined && !draft.isUntouched)
        putDraft(store, { ...draft, error: { message: `${message} This may be another one.` } })
      else {
        discardDraft(store, draft)
        if (!draft.isUntouched) tell(store, `${message} Your text was: ${draft.text}`, true)
      }
    }
  }
  for (const { draft, keys } of moves) if (keys) putDraft(store, { ...draft, keys })
  // The form has moved to another row in this render, so it is there before the next key.
  if (hadFocus && moves.some(({ keys }) => keys))
    queueMicrotask(() => document.querySelector<HTMLElement>('.form [aria-label=Value]')?.focus())
}

/** The drafts whose values are on their way. */
const opening = new Map<string, Promise<unknown>>()

/** Opens a value for typing, at once, so that no key is missed. One that the file lacks gets the type of `like`. */
export function beginValue(store: Store, { path, written }: Editable, keys: Keys, like?: unknown): void {
  const spot: Spot = { path, of: 'value', keys }
  function fill(data: unknown): void {
    const [draft, value] = [selectDraft(store.getState(), spot), valueAt(data, keys)]
    const known = { base: JSON.stringify(value), item: itemAt(data, keys), type: typeOf(value ?? like) }
    if (draft)
      putDraft(store, {
        ...draft,
        ...known,
        text: draft.isUntouched ? (isWords(value) ? value.join(', ') : textOf(value)) : draft.text,
      })
  }
  putDraft(store, { ...spot, text: '', type: typeOf(like), isUntouched: true })
  if (written) return fill(written.data)
  const filled = store.readValues(path).then(
    ({ data }) => fill(data),
    (thrown) => refuseDraft(store, spot, thrown),
  )
  opening.set(
    idOf(spot),
    filled.finally(() => opening.delete(idOf(spot))),
  )
}

export function toValue({ text, type }: Pick<Draft, 'text' | 'type'>): unknown {
  if (type === 'string') return text
  if (type === 'words')
    return /^\s*\[/.test(text)
      ? toValue({ text, type: 'object' })
      : text.split(',').flatMap((item) => item.trim() || [])
  if (type === 'number' && /^\s*[+-]?0\d/.test(text))
    throw new Error('A number loses its leading zeros. To keep them, put it in quotes under Source.')
  let value: unknown = text
  try {
    value = type === 'number' && NUMBER.test(text.trim()) ? Number(text) : JSON.parse(text)
  } catch {
    // It is text.
  }
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER && !/e/i.test(text)) value = text
  // As a number, `3.10` would become `3.1`.
  if (!type && typeof value === 'number' && String(value) !== text.trim()) value = text
  const wanted = {
    number: 'a number, of at most 15 digits',
    boolean: 'true or false',
    object: 'a list or a map, as JSON',
  }[type ?? '']
  if (wanted && (value === null || typeof value !== type)) throw new Error(`This must be ${wanted}.`)
  return value
}

const editFile = (store: Store, path: string, recipe: (file: { data: unknown }) => void): Promise<unknown> =>
  change(store, `Saved ${path.slice(1)}`, (tx) => tx.edit(path, recipe))

/** The list or map that holds what is at `keys`, and its key there. */
function placeIn(file: { data: unknown }, keys: Keys): [holder: Holder, key: string | number] {
  const holder = keys.length > 0 ? valueAt(file.data, keys.slice(0, -1)) : file
  if (typeof holder !== 'object' || !holder) throw new Error('The file no longer has this place.')
  return [holder as Holder, keys.at(-1) ?? 'data']
}

/** Gives a draft's keys, unless its place has changed. Then the draft takes note, so that it can be saved again. */
function confirm(store: Store, draft: Draft, data: unknown): Keys {
  const found = locate(data, draft)
  const keys = found ?? draft.keys ?? []
  const now = draft.of === 'value' ? JSON.stringify(valueAt(data, keys)) : undefined
  if (found && now === draft.base) return keys
  putDraft(store, { ...(selectDraft(store.getState(), draft) ?? draft), base: now, item: itemAt(data, keys) })
  throw new Error(
    now === draft.base
      ? 'Its list has changed meanwhile. If this is still the right item, save again.'
      : `It has become ${now ?? 'absent'} meanwhile. Save again to replace that.`,
  )
}

/** Saves a value or a new entry. `type` is the one that its schema wants. A refusal stays with the draft. */
export async function saveDraft(store: Store, spot: Spot, type?: string): Promise<boolean> {
  await opening.get(idOf(spot))
  const draft = selectDraft(store.getState(), spot)
  if (!draft) return false
  const { path, name = '' } = draft
  try {
    const value = toValue({ ...draft, type: type ?? draft.type })
    await editFile(store, path, (file) => {
      const [holder, key] = placeIn(file, confirm(store, draft, current(file).data))
      const now = valueAt(holder, [key])
      if (draft.of === 'value') holder[key] = value
      else if (Array.isArray(now)) now.push(value)
      else if (name === '') throw new Error('Give it a key.')
      else if (!isMap(now)) holder[key] = { [name]: value }
      else if (Object.hasOwn(now, name)) throw new Error(`There is a "${name}" already.`)
      else now[name] = value
    })
    const typed = selectDraft(store.getState(), draft)
    // More may have been typed while it was on its way.
    if (typed && typed.text !== draft.text)
      putDraft(store, { ...typed, base: JSON.stringify(value), error: undefined })
    else dropDraft(store, draft)
    return typed?.text === draft.text
  } catch (thrown) {
    refuseDraft(store, draft, thrown)
    return false
  }
}

/** Removes a key or an item, if it still has the value that was shown. */
export function removeValue(store: Store, path: string, keys: Keys, shown: unknown): Promise<unknown> {
  const isInTheWay = (draft: Draft): boolean =>
    draft.path === path && keys.slice(0, -1).every((key, i) => draft.keys?.[i] === key)
  return editFile(store, path, (file) => {
    const [holder, key] = placeIn(file, keys)
    if (JSON.stringify(holder[key]) !== JSON.stringify(shown))
      throw new Error('It has changed meanwhile, so it stays.')
    if (!Array.isArray(holder)) return void delete holder[key]
    // The later items get other numbers, and a draft would land on the wrong one.
    if (
      selectDrafts(store.getState()).some(
        (draft) => isInTheWay(draft) && Number(draft.keys?.[keys.length - 1]) >= Number(key),
      )
    )
      throw new Error('Save or discard what you have typed in this list first.')
    holder.splice(key as number, 1)
  }).catch((thrown) => tell(store, inPlainWords(thrown), true))
}

export const addItem = (store: Store, path: string, item: unknown): Promise<unknown> =>
  editFile(store, path, (file) => void (file.data as unknown[]).push(item)).catch((thrown) =>
    tell(store, inPlainWords(thrown), true),
  )
