import type { Edited } from './recipe.js'
import type {
  FileChange,
  FileValue,
  MoveOptions,
  NewFileOptions,
  Recipe,
  TransactionChange,
} from './types.js'

/**
 * A call that reads or changes a file. `draft`, a name fixed by the wire format, returns the values and version that
 * an edit starts from.
 */
export type Call = {
  readonly path: string
  /** The id that `begin` gave. */
  readonly transaction?: string | undefined
} & NewFileOptions &
  MoveOptions &
  (
    | {
        readonly type:
          'read' | 'values' | 'draft' | 'remove' | 'mkdir' | 'rmdir' | 'schema' | 'begin' | 'rollback'
      }
    | { readonly type: 'edit'; readonly recipe: Recipe }
    // From a mirror, which has run the recipe itself.
    | { readonly type: 'edit'; readonly edited: Edited }
    | { readonly type: 'write'; readonly content: string | Uint8Array | FileValue }
    | { readonly type: 'move'; readonly to: string }
    | GitCall
    // `prefix` goes in front of the paths in diffs.
    | {
        readonly type: 'commit'
        readonly dryRun?: boolean
        readonly prefix?: string
        readonly undo?: UndoNeed
      }
    // Several calls of one transaction, in one request.
    | { readonly type: 'many'; readonly content: readonly object[] }
  )

/** A call of `gitOf`. Its `path` is the first of its `paths`. */
export interface GitCall {
  readonly type: 'git'
  readonly action: 'diff' | 'commit' | 'restore'
  readonly paths: readonly string[]
  readonly message?: string
  readonly author?: string | { readonly name: string; readonly email: string } | undefined
}

/** The calls that change a file or a folder. */
export const CHANGES: readonly string[] = ['edit', 'write', 'move', 'remove', 'mkdir', 'rmdir']

/** What a mirror's user may change. */
export interface Permission {
  /** Throws for a change that they may not make. */
  authorize(change: FileChange): Promise<void>
  /** Whether `writable.files` opens a path that no plugin reads, or a config file. */
  opens(relative: string): boolean
}

/** git's commands for one folder. Paths start at it. A failure has git's own reason. */
export interface GitActions {
  /** Undefined where HEAD has nothing. `'other'` where the path is, there or in the index, a folder or a symlink. */
  fileAtHead(path: string): Promise<Uint8Array | 'other' | undefined>
  diff(path: string): Promise<string>
  /** Gives the commit's id. */
  commit(paths: readonly string[], message: string, author: GitCall['author']): Promise<string>
  restore(paths: readonly string[]): Promise<void>
}

/** With it, a commit also gives its inverse. If that is `required` and cannot be had, nothing is changed. */
export type UndoNeed = 'required' | 'wanted'

export interface Committed {
  readonly changes: TransactionChange[]
  /** The calls that take the changes back, in order. Each names the version that it expects. `rmdir` spares a folder that is not empty. */
  readonly inverse: Call[] | undefined
}

/** The old bytes that one step may hold. They must fit into a mirror's request. */
export const MOST_UNDO_BYTES = 10e6
