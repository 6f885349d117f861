import type { Recipe } from '../editing/types.js'
import type { IfTypedEdits, InputAt } from '../store/register.js'
import type { Untyped } from '../util/untyped.js'
import { toError } from '../util/values.js'
import { useStore } from './provider.js'
import { useCallback, useState } from 'react'

/** What `useEdit` gives. */
export interface Editing<Data> {
  /** Edits the file, and resolves to whether that worked. */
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
  const [state, setState] = useState<{ path: string; count: number; error?: Error }>({ path, count: 0 })
  const edit = useCallback(
    async (recipe: Recipe<Data>) => {
      setState((last) => ({ path, count: (last.path === path ? last.count : 0) + 1 }))
      const error = await store.edit(path, recipe).then(() => undefined, toError)
      setState((last) =>
        last.path === path ? { path, count: Math.max(0, last.count - 1), error: error ?? last.error } : last,
      )
      return !error
    },
    [store, path],
  )
  return {
    edit,
    pending: state.path === path && state.count > 0,
    error: state.path === path ? state.error : undefined,
  }
}
