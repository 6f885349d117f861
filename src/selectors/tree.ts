import type { RecordSet } from '../store/changes.js'
import type { Mark } from '../store/commitLog.js'
import type { FileRecord, RecordChange } from '../store/types.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { nameOf, parentOf, respell, toRelative } from '../util/paths.js'
import { dictionary } from '../util/values.js'
import { EMPTY, patchSorted, type List } from './patchSorted.js'
import type { Branch } from './types.js'

/** A node of the persistent tree. It is a new object exactly when a record at or below it changed. */
export interface Folder {
  readonly record: FileRecord | undefined
  /** Files and folders, in natural order. */
  readonly children: List
  readonly folders: ReadonlyMap<string, Folder>
  /** What users see in `dir`. It holds no folder record, so a folder's `ui` does not change it. */
  readonly branch: Branch
}

export const NO_FOLDER: Folder = {
  record: undefined,
  children: EMPTY,
  folders: new Map(),
  branch: Object.freeze(dictionary()),
}

export function folderAt(tree: Folder, relative: string): Folder | undefined {
  let folder: Folder | undefined = tree
  if (relative !== '/') for (const name of relative.slice(1).split('/')) folder = folder?.folders.get(name)
  return folder
}

export function recordAt(tree: Folder, relative: string): FileRecord | undefined {
  if (relative === '/') return tree.record
  const parent = folderAt(tree, parentOf(relative))
  const name = nameOf(relative)
  return parent && (parent.folders.get(name)?.record ?? (parent.branch[name] as FileRecord | undefined))
}

/** A path that a user gave, as the tree spells it. */
export const pathInTree = (tree: Folder, path: string): string =>
  respell(toRelative(path), (one) => recordAt(tree, one))

/** Visits the records below a folder, in natural order. */
export function walk(folder: Folder, visit: (record: FileRecord) => void): void {
  for (const child of folder.children) {
    visit(child)
    if (child.kind === 'directory') walk(folder.folders.get(child.path.base)!, visit)
  }
}

/** The work in one folder: changes to its children, and the subfolders that have work of their own. */
interface Work {
  readonly changes: RecordChange[]
  readonly below: Map<string, Work>
}

/** Rebuilds the folders on the changed paths, and shares all others with the old tree. */
export function patchTree(tree: Folder, changes: readonly RecordChange[]): Folder {
  if (changes.length === 0) return tree
  const plan = new Map<string, Work>()
  function workIn(relative: string): Work {
    let work = plan.get(relative)
    if (work) return work
    plan.set(relative, (work = { changes: [], below: new Map() }))
    if (relative !== '/') workIn(parentOf(relative)).below.set(nameOf(relative), work)
    return work
  }

  let root = tree.record
  for (const change of changes) {
    const { path } = (change.after ?? change.before)!
    if (path.relative === '/') root = change.after
    else workIn(path.dir).changes.push(change)
    if (change.after?.kind === 'directory') workIn(path.relative)
  }
  return rebuild(tree, root, workIn('/'))
}

const byName = (a: FileRecord, b: FileRecord): number => naturalOrder(a.path.base, b.path.base)

function rebuild(old: Folder, record: FileRecord | undefined, work: Work): Folder {
  const children = patchSorted(old.children, work.changes, () => true, byName)
  let sameBranch = work.changes.every(
    ({ before, after }) => before?.kind === 'directory' && after?.kind === 'directory',
  )
  const folders = new Map<string, Folder>()
  for (const child of children) {
    if (child.kind !== 'directory') continue
    const { base } = child.path
    const before = old.folders.get(base) ?? NO_FOLDER
    const below = work.below.get(base)
    const after = below ? rebuild(before, child, below) : before
    folders.set(base, after)
    sameBranch &&= after.branch === before.branch
  }
  if (sameBranch && old !== NO_FOLDER) return { record, children, folders, branch: old.branch }

  const branch = dictionary<unknown>()
  for (const child of children) {
    branch[child.path.base] = child.kind === 'file' ? child : folders.get(child.path.base)!.branch
  }
  return { record, children, folders, branch: Object.freeze(branch) }
}

/** A tree at one moment, which can be compared with any other. */
export interface Revision extends RecordSet {
  readonly root: Folder
  /** Higher for a later state of the same store. It is 0 for a state that was first read after a later one. */
  readonly order: number
}

export const toRevision = (root: Folder, mark: Mark | undefined, order: number): Revision => ({
  root,
  mark,
  order,
  get: (relative) => recordAt(root, relative),
  values() {
    const records = [root.record!]
    walk(root, (record) => records.push(record))
    return records
  },
})
