import { weakMapMemoize } from 'reselect'
import { pathIn, recordIn, type State } from '../store/state.js'
import type { Problem, Ui } from '../store/types.js'
import { NO_UI } from '../store/ui.js'
import type { Untyped } from '../util/untyped.js'
import { toCollection } from './collection.js'
import { selectDerived, selectTree } from './derive.js'
import { EMPTY } from './patchSorted.js'
import { byProblemPath } from './problems.js'
import { folderAt, recordAt } from './tree.js'
import type {
  AnyPath,
  Collection,
  Context,
  DataOfType,
  ExactChild,
  ExactCollection,
  ExactNeighbours,
  ExactNodeAt,
  FileNode,
  Filetypes,
  IfExact,
  KnownName,
  KnownPath,
  ListedFiles,
  MemberData,
  Neighbours,
  NodeAt,
  PathFor,
  Unnamed,
} from './types.js'

const NO_COLLECTION = /* @__PURE__ */ toCollection([])
const NO_NEIGHBOURS: Neighbours = /* @__PURE__ */ Object.freeze({ previous: undefined, next: undefined })

/** Tells a file from a branch, whatever the branch's children are called. */
export function isFile(node: unknown): node is FileNode {
  return (node as FileNode | undefined)?.kind === 'file'
}

/** The nested `dir` tree, one array per filetype, and any collections. */
export const selectContext = (state: State): Context => selectDerived(state).context!

/**
 * A file with its relations, a folder's branch, or undefined.
 * @example selectNode(state, '/site.yml')?.data.title
 */
export function selectNode<Path extends AnyPath>(
  state: State,
  path: KnownPath<Path>,
): IfExact<ExactNodeAt<Path>, NodeAt<Path>> | undefined
export function selectNode<Data = Unnamed>(state: State, path: PathFor<Data>): FileNode<Data> | undefined
export function selectNode(state: State, path: string): unknown {
  const tree = selectTree(state)
  const relative = pathIn(state, path)
  return folderAt(tree, relative)?.branch ?? recordAt(tree, relative)
}

/** The files of one filetype, such as `'page'`, in natural path order. */
export function selectFiles<Type extends keyof ListedFiles>(
  state: State,
  filetype: Type,
): readonly ListedFiles[Type][]
export function selectFiles<Type extends keyof Filetypes>(
  state: State,
  filetype: Type,
): readonly FileNode<DataOfType<Type>>[]
export function selectFiles<Data = Untyped>(state: State, filetype: string): readonly FileNode<Data>[]
export function selectFiles(state: State, filetype: string): readonly FileNode[] {
  return selectDerived(state).arrays.get(filetype) ?? EMPTY
}

/** The records of a folder's files and folders, in natural order. */
export const selectChildren = (
  state: State,
  path: AnyPath = '/',
): IfExact<readonly ExactChild[], readonly FileNode[]> =>
  folderAt(selectTree(state), pathIn(state, path))?.children ?? EMPTY

/** A path's UI state: `{}` when it has none, or no record. */
export const selectUi = (state: State, path: AnyPath): Ui => recordIn(state, pathIn(state, path))?.ui ?? NO_UI

const joinProblems = /* @__PURE__ */ weakMapMemoize((first: readonly Problem[], second: readonly Problem[]) =>
  Object.freeze([...first, ...second].sort(byProblemPath)),
)

/** Every broken file, missing reference, failed relation and failed source, in natural path order. */
export function selectErrors(state: State): readonly Problem[] {
  const { problems } = selectDerived(state)
  return state.about?.errors?.length ? joinProblems(state.about.errors, problems) : problems
}

/**
 * A collection's files, in its order. An unknown collection is empty.
 * @example selectCollection(state, 'posts').map(({ data }) => data.title)
 */
export const selectCollection = <Name extends string>(
  state: State,
  name: KnownName<Name>,
): IfExact<ExactCollection<Name>, Collection<MemberData<Name>>> =>
  selectDerived(state).collections.get(name)?.collection ?? NO_COLLECTION

/** The files before and after one member of a collection. */
export const selectNeighbours = <Name extends string>(
  state: State,
  name: KnownName<Name>,
  path: AnyPath,
): IfExact<ExactNeighbours<Name>, Neighbours<MemberData<Name>>> =>
  selectCollection<Name>(state, name).neighbours[pathIn(state, path)] ?? NO_NEIGHBOURS
