import { useCallback, useMemo } from 'react'
import { weakMapMemoize } from 'reselect'
import { useStore as useZustand } from 'zustand/react'
import { selectRows } from '../selectors/rows.js'
import {
  selectChildren,
  selectCollection,
  selectContext,
  selectErrors,
  selectFiles,
  selectNode,
  selectUi,
} from '../selectors/select.js'
import type { AnyPath, Collection, Context, FileNode, MemberData, NodeAt, Row } from '../selectors/types.js'
import { selectWarnings } from '../selectors/warnings.js'
import type { State, Status } from '../store/state.js'
import type { Problem, Ui, UiUpdate, Untyped } from '../store/types.js'
import { useStore } from './provider.js'

const useStable = <T>(selector: (state: State) => T): T => useZustand(useStore(), selector)

/** Re-renders when the selector's result changes. It may build a new object: it runs once per state. */
export function useSelector<T>(selector: (state: State) => T): T {
  return useStable(useMemo(() => weakMapMemoize(selector), [selector]))
}

/** A file with its relations, a folder's branch, or undefined. Without a path, the whole context. */
export function useContext(): Context
export function useContext<Path extends AnyPath>(path: Path): NodeAt<Path> | undefined
export function useContext<Data>(path: string): FileNode<Data> | undefined
export function useContext(path?: string): unknown {
  return useStable((state) => (path === undefined ? selectContext(state) : selectNode(state, path)))
}

/** The files of one filetype, such as `'page'`. */
export const useFiles = <Data = Untyped>(filetype: string): readonly FileNode<Data>[] =>
  useStable((state) => selectFiles<Data>(state, filetype))

/** The records of a folder's files and folders. */
export const useChildren = (path: AnyPath = '/'): readonly FileNode[] =>
  useStable((state) => selectChildren(state, path))

/** A collection's files. */
export const useCollection = <Name extends string>(name: Name): Collection<MemberData<Name>> =>
  useStable((state) => selectCollection(state, name))

/** A path's UI state, and a function that changes it. */
export function useUi(path: AnyPath): [ui: Ui, setUi: (update: UiUpdate) => void] {
  const store = useStore()
  const ui = useStable((state) => selectUi(state, path))
  return [ui, useCallback((update) => store.setUi(path, update), [store, path])]
}

/** The visible lines of a file tree. */
export const useRows = (): readonly Row[] => useStable(selectRows)

/** Every broken file, missing reference and failed relation. */
export const useErrors = (): readonly Problem[] => useStable(selectErrors)

/** Everything that was guessed. */
export const useWarnings = (): readonly Problem[] => useStable(selectWarnings)

/** The store's status. For progress, use `useSelector((state) => state.progress)`. */
export const useStatus = (): Status => useStable((state) => state.status)
