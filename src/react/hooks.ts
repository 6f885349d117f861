import { useCallback, useMemo, useRef } from 'react'
import { weakMapMemoize } from 'reselect'
import { useStore as useZustand } from 'zustand/react'
import { selectRows } from '../selectors/rows.js'
import {
  isFile,
  selectChildren,
  selectCollection,
  selectContext,
  selectErrors,
  selectFiles,
  selectNode,
  selectUi,
} from '../selectors/select.js'
import type {
  AnyPath,
  Collection,
  Context,
  DataOfType,
  ExactChild,
  ExactCollection,
  ExactNodeAt,
  FileNode,
  Filetypes,
  IfExact,
  KnownName,
  KnownPath,
  ListedFiles,
  MemberData,
  NodeAt,
  PathFor,
  Row,
  Unnamed,
} from '../selectors/types.js'
import { selectWarnings } from '../selectors/warnings.js'
import { isFileChange } from '../store/fields.js'
import { recordIn, type State, type Status } from '../store/state.js'
import type { Problem, Ui, UiUpdate } from '../store/types.js'
import type { Untyped } from '../util/untyped.js'
import { useStore } from './provider.js'
import { resourceOf } from './resourceCache.js'

export const useStable = <T>(selector: (state: State) => T): T => useZustand(useStore(), selector)

/**
 * Re-renders when the selector's result changes. It may build a new object: it runs once per state.
 * With `isEqual`, such as zustand's `shallow`, an equal result counts as the last one.
 */
export function useSelector<T>(selector: (state: State) => T, isEqual?: (last: T, next: T) => boolean): T {
  const last = useRef<{ value: T }>(undefined)
  const select = (state: State): T => {
    const value = selector(state)
    if (!last.current || !isEqual?.(last.current.value, value)) last.current = { value }
    return last.current.value
  }
  return useStable(useMemo(() => weakMapMemoize(select), [selector, isEqual]))
}

/**
 * A file with its relations, a folder's branch, or undefined. In a lazy store, it suspends until the file is loaded. Without a path, it gives the whole context.
 * @example const site = useContext('/site.yml')
 */
export function useContext(): Context
export function useContext<Path extends AnyPath>(
  path: KnownPath<Path>,
): IfExact<ExactNodeAt<Path>, NodeAt<Path>> | undefined
export function useContext<Data = Unnamed>(path: PathFor<Data>): FileNode<Data> | undefined
export function useContext(path?: string): unknown {
  const store = useStore()
  const select = (state: State): unknown =>
    path === undefined ? selectContext(state) : selectNode<unknown>(state, path)
  const isPartial = (node: unknown): boolean =>
    isFile(node) && Boolean(recordIn(store.getState(), node.path.relative)?.partial)
  const node = useStable(select)
  if (!isFile(node) || node.partial !== true) return node
  // While hydrating, React gives the first state, in which the file stays partial.
  if (isPartial(node))
    resourceOf(store, [node.path.relative], () => ({
      dependsOn: isFileChange,
      async load() {
        await store.preload(path!)
        if (isPartial(node)) throw new Error(`Cannot load ${path}: the server no longer has it.`)
      },
    })).unwrap()
  return select(store.getState())
}

/** The files of one filetype, such as `'page'`. */
export function useFiles<Type extends keyof ListedFiles>(filetype: Type): readonly ListedFiles[Type][]
export function useFiles<Type extends keyof Filetypes>(filetype: Type): readonly FileNode<DataOfType<Type>>[]
export function useFiles<Data = Untyped>(filetype: string): readonly FileNode<Data>[]
export function useFiles(filetype: string): readonly FileNode[] {
  return useStable((state) => selectFiles(state, filetype))
}

/** The records of a folder's files and folders. */
export const useChildren = <Path extends AnyPath>(
  path?: KnownPath<Path>,
): IfExact<readonly ExactChild[], readonly FileNode[]> => useStable((state) => selectChildren(state, path))

/** A collection's files. */
export const useCollection = <Name extends string>(
  name: KnownName<Name>,
): IfExact<ExactCollection<Name>, Collection<MemberData<Name>>> =>
  useStable((state) => selectCollection<Name>(state, name))

/**
 * A path's UI state, and a function that changes it.
 * @example const [{ open }, setUi] = useUi('/posts')
 */
export function useUi<Path extends AnyPath>(
  path: KnownPath<Path>,
): [ui: Ui, setUi: (update: UiUpdate) => void] {
  const store = useStore()
  const ui = useStable((state) => selectUi(state, path))
  return [ui, useCallback((update) => store.setUi(path, update), [store, path])]
}

/** The visible lines of a file tree. */
export const useRows = (): readonly Row[] => useStable(selectRows)

/** Every broken file, missing reference and failed relation. */
export const useErrors = (): readonly Problem[] => useStable(selectErrors)

/** Every warning: what was inferred or left out, and links that lead nowhere. */
export const useWarnings = (): readonly Problem[] => useStable(selectWarnings)

/** The store's status. For progress, use `useSelector((state) => state.progress)`. */
export const useStatus = (): Status => useStable((state) => state.status)
