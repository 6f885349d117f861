import { produce } from 'immer'
import { useCallback, useEffect, useRef, useState } from 'react'
import { weakMapMemoize } from 'reselect'
import { isFileValue } from '../editing/toWritable.js'
import type { Recipe } from '../editing/types.js'
import type { IfTypedEdits, InputAt } from '../store/register.js'
import { pathIn, recordIn, type State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { quietly } from '../util/eventually.js'
import type { Untyped } from '../util/untyped.js'
import { toError } from '../util/values.js'
import { useStable } from './hooks.js'
import { useStore } from './provider.js'

/** What `useEdit` gives. */
export interface Editing<Data> {
  /** The file's `data`. It shows an edit at once, and goes back if that fails. */
  readonly data: Data | undefined
  /** Edits the file, and resolves to whether that worked. Where `data` is read, the recipe also runs once on that. */
  edit(recipe: Recipe<Data>): Promise<boolean>
  /** Whether an edit has yet to show in the store. */
  readonly pending: boolean
  /** Why the last edit was refused. */
  readonly error: (Error & { code?: string }) | undefined
}

/** `store.edit` for one file, with its state. */
export function useEdit<Data = Untyped, Path extends string = string>(
  path: IfTypedEdits<Path, string>,
): IfTypedEdits<Editing<InputAt<Path, Data>>, Editing<Data>> {
  const store = useStore()
  const fileIn = (state: State): FileRecord | undefined => recordIn(state, pathIn(state, path))
  const data = useStable((state) => fileIn(state)?.data)
  const isPartial = useStable((state) => fileIn(state)?.partial)
  useEffect(() => void (isPartial && quietly(() => store.preload(path))), [store, path, isPartial])
  const [state, setState] = useState<{ path: string; count: number; error?: Error; shown?: () => Untyped }>({
    path,
    count: 0,
  })
  const latest = useRef(state)
  const edit = useCallback(
    async (recipe: Recipe<Data>) => {
      const { count = 0, shown } = latest.current.path === path ? latest.current : {}
      const file = fileIn(store.getState())
      // The edit itself reports what the recipe throws. One that is asynchronous shows when it is saved.
      const next = weakMapMemoize(() =>
        quietly(() =>
          produce(shown?.() ?? file, (draft: Untyped) => {
            const result = quietly(() => recipe(draft))
            if (isFileValue(result) && 'data' in result) draft.data = result.data
          }),
        ),
      )
      setState((latest.current = { path, count: count + 1, shown: next }))
      const error = await store.edit(path, recipe).then(() => undefined, toError)
      const last = latest.current
      if (last.path === path)
        setState(
          (latest.current = {
            path,
            count: Math.max(0, last.count - 1),
            error: error ?? last.error,
            shown: last.count > 1 && !error ? last.shown : undefined,
          }),
        )
      return !error
    },
    [store, path],
  )
  const { count = 0, error, shown } = state.path === path ? state : {}
  return {
    // A getter, so that a recipe with side effects runs only once for whoever does not ask for `data`.
    get data() {
      return (shown?.() ?? { data }).data
    },
    edit,
    pending: count > 0,
    error,
  }
}
