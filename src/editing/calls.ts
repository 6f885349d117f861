import type { Edited } from './recipe.js'
import type { FileChange, FileValue, MoveOptions, NewFileOptions, Recipe } from './types.js'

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
    | { readonly type: 'read' | 'values' | 'draft' | 'remove' | 'schema' | 'begin' | 'rollback' }
    | { readonly type: 'edit'; readonly recipe: Recipe }
    // From a mirror, which has run the recipe itself.
    | { readonly type: 'edit'; readonly edited: Edited }
    | { readonly type: 'write'; readonly content: string | Uint8Array | FileValue }
    | { readonly type: 'move'; readonly to: string }
    // `prefix` goes in front of the paths in diffs.
    | { readonly type: 'commit'; readonly dryRun?: boolean; readonly prefix?: string }
  )

/** Throws for a change that a mirror's user may not make. */
export type CheckPermission = (change: FileChange) => Promise<void>
