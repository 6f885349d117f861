import type { FileRecord, Store } from 'contexter-store/browser'
import { useStatus, useStore } from 'contexter-store/react'
import { current } from 'immer'
import { useEffect, useState } from 'react'
import { isMap, textOf } from '../format'
import { CAN_EDIT, changeFile, tell } from './changes'
import {
  dropDraft,
  putDraft,
  refuseDraft,
  selectDraft,
  selectDrafts,
  type Draft,
  type Keys,
  type Spot,
} from './drafts'

type Holder = Record<string | number, unknown>

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i

const valueAt = (data: unknown, keys: Keys): unknown =>
  keys.reduce((value, key) => (Object.hasOwn(Object(value), key) ? (value as Holder)[key] : undefined), data)

/** A file's data before any schema has had its say: what a recipe starts from. */
async function readWritten(store: Store, path: string): Promise<unknown> {
  let data: unknown
  await store.edit(path, (file) => void (data = current(file).data))
  return data
}

/** The data to show of a file. Where it can be edited, that is the data as it is written. */
export function useWritten({ path, stats, data, error }: FileRecord): { data: unknown; isEditable: boolean } {
  const store = useStore()
  const isLive = useStatus() === 'ready'
  const [written, setWritten] = useState<{ data: unknown }>()
  useEffect(() => {
    if (!CAN_EDIT || !isLive) return
    let isCurrent = true
    readWritten(store, path.relative).then(
      (data) => isCurrent && setWritten({ data }),
      ({ code }) => isCurrent && code !== 'DISCONNECTED' && setWritten(undefined),
    )
    return () => void (isCurrent = false)
  }, [store, path.relative, stats, error, isLive])
  return { data: written ? written.data : data, isEditable: Boolean(written) }
}

export const typeOf = (value: unknown): string | undefined =>
  value === null || value === undefined ? undefined : typeof value

/** Opens a value for typing. One that the file lacks gets the type of `like`. */
export async function beginValue(store: Store, path: string, keys: Keys, like?: unknown): Promise<void> {
  try {
    const value = valueAt(await readWritten(store, path), keys)
    const spot: Spot = { path, of: 'value', keys }
    if (!selectDraft(store.getState(), spot))
      putDraft(store, {
        ...spot,
        text: textOf(value),
        base: JSON.stringify(value),
        type: typeOf(value ?? like),
        isUntouched: true,
      })
  } catch (thrown) {
    tell(store, (thrown as Error).message, true)
  }
}

function toValue({ text, type }: Draft): unknown {
  if (type === 'string') return text
  let value: unknown = text
  try {
    value = type === 'number' && NUMBER.test(text.trim()) ? Number(text) : JSON.parse(text)
  } catch {
    // It is text.
  }
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER && !/e/i.test(text)) value = text
  const wanted = {
    number: 'a number, of at most 15 digits',
    boolean: 'true or false',
    object: 'a list or a map, as JSON',
  }[type ?? '']
  if (wanted && typeOf(value) !== type) throw new Error(`This must be ${wanted}.`)
  return value
}

/** Runs `change` on the list or map that holds what is at `keys`. */
const changeAt = (
  store: Store,
  path: string,
  keys: Keys,
  change: (holder: Holder, key: string | number) => void,
): Promise<unknown> =>
  changeFile(store, path, (replaces) =>
    store.edit(
      path,
      (file) => {
        const holder = keys.length > 0 ? valueAt(file.data, keys.slice(0, -1)) : file
        if (typeof holder !== 'object' || !holder) throw new Error('The file no longer has this place.')
        change(holder as Holder, keys.at(-1) ?? 'data')
      },
      { replaces },
    ),
  )

/** Saves a value or a new entry. A refusal stays with the draft. */
export async function saveDraft(store: Store, draft: Draft): Promise<boolean> {
  const { path, keys = [], name = '' } = draft
  try {
    const value = toValue(draft)
    await changeAt(store, path, keys, (holder, key) => {
      const now = valueAt(holder, [key])
      if (draft.of === 'value') {
        if (JSON.stringify(now) !== draft.base) {
          putDraft(store, { ...(selectDraft(store.getState(), draft) ?? draft), base: JSON.stringify(now) })
          throw new Error(
            `It has become ${JSON.stringify(now) ?? 'absent'} meanwhile. Save again to replace that.`,
          )
        }
        holder[key] = value
      } else if (Array.isArray(now)) now.push(value)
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
  return changeAt(store, path, keys, (holder, key) => {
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
  }).catch(({ message }: Error) => tell(store, message, true))
}

export const addItem = (store: Store, path: string, item: unknown): Promise<unknown> =>
  changeAt(store, path, [], (file) => void (file.data as unknown[]).push(item)).catch(({ message }: Error) =>
    tell(store, message, true),
  )
