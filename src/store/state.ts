import { respell, toFull, toRelative } from '../util/paths.js'
import { valueAt } from '../util/values.js'
import type { Shape } from './shape.js'
import type { FileRecord, Files, GitState, Problem } from './types.js'

/** `'scanning'` until the first scan has ended. `'disconnected'` is a mirror that is trying to reconnect. */
export type Status = 'scanning' | 'ready' | 'disconnected' | 'failed' | 'closed'

/** Information from a feed about its folder as a whole. */
export interface About {
  /** The errors that are not a record's own: a failed source, a missing schema, a repeated id. */
  readonly errors?: readonly Problem[]
  readonly warnings?: readonly Problem[]
  /** The path that a site is served under, such as `/docs/`. */
  readonly base?: string
  readonly conventions?: Conventions
  /** In a lazy site whose index has only some fields of a page's `data`: those. */
  readonly indexedFields?: readonly string[]
  readonly git?: GitState & { readonly warnings: readonly Problem[] }
}

/** The generators whose URLs and sidebars a store can reproduce. */
export type Conventions = 'docusaurus' | 'starlight'

/** A store's contents at one moment. It is frozen. Read it through selectors. */
export interface State {
  /** Every record, by `path.full`. */
  readonly files: Files
  /** Whether the store is ready. */
  readonly status: Status
  /** How many files the first scan has read, and how many it has found. */
  readonly progress: { readonly done: number; readonly total: number }
  /** The cause of `'failed'` or `'disconnected'`. */
  readonly error?: Error | undefined
  /** What selectors need besides the files. Its fields are not public. */
  readonly shape: Shape
  /** Read it through selectors. Its fields are not public. */
  readonly about?: About | undefined
}

export const recordIn = (
  { files, shape }: Pick<State, 'files' | 'shape'>,
  relative: string,
): FileRecord | undefined => files.get(toFull(shape.root, relative))

/** A path that a user gave, as the store spells it. */
export const pathIn = (state: State, path: string): string =>
  respell(toRelative(path), (one) => recordIn(state, one))

/** What happened to a file. A rename is `'deleting'`, then `'adding'`. */
export type FileEvent = 'adding' | 'updating' | 'deleting'
/** Gets the file's new record, and the one before. For a deletion, both are the old record. */
export type FileListener = (file: FileRecord, previous: FileRecord | undefined) => unknown

/** Whether a record is a file that has, or may turn out to have, this slot. */
export const isFileWithSlot = (
  record: FileRecord | undefined,
  slot: string | undefined,
): record is FileRecord =>
  record?.kind === 'file' && Boolean(slot === undefined || record.partial || valueAt(record.slots, [slot]))

export function checkState(state: State): void {
  if (!state?.files) throw new TypeError('Expected a state, as store.getState() gives.')
}
