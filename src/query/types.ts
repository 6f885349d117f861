import type { DataIn, FileNode } from '../selectors/types.js'
import type { FileRecord } from '../store/types.js'
import type { Untyped } from '../util/untyped.js'

/** A value in a query. A `Date` stands for its ISO text. */
export type QueryValue =
  | string
  | number
  | boolean
  | null
  | Date
  | readonly QueryValue[]
  | { readonly [key: string]: QueryValue | undefined }

/**
 * Conditions by key path, as in MongoDB. All must hold. One that is undefined is left out.
 * @example { 'roles.type': 'chair', born: { $gte: '1980' } }
 */
export interface Where {
  readonly [keyPath: string]: QueryValue | undefined
}

/** One key to sort by. */
export interface SortKey {
  /** A key path into `data`, or `'git.updated'`. */
  readonly key: string
  /** Reverses the order by this key. Files without it stay last. */
  readonly reverse?: boolean
  /** Reads text such as `$1,850` as a number, or `4/3/2021` as a date. `'auto'` takes the one way that fits all matches. */
  readonly as?: 'number' | 'dayFirst' | 'monthFirst' | 'text' | 'auto'
}

/** How `'auto'` has read some values. Dates that could be day-first or month-first are `'ambiguous'`, and sort as text. */
export type SortedAs = 'number' | 'date' | 'dayFirst' | 'monthFirst' | 'ambiguous' | 'text'

/** A question about files. It is JSON, so the same one runs in Node, in a browser and on a server. */
export interface FileQuery {
  /** A glob or a list of globs. By default, all files. */
  readonly from?: string | readonly string[]
  /** Keeps only these filetypes. */
  readonly types?: readonly string[]
  /** What a file's `data` must match. */
  readonly where?: Where
  /** Keeps the files in which any value contains this text, in any letter case. */
  readonly text?: string
  /** With `text`: also keeps the files whose path below this folder contains it. */
  readonly pathsBelow?: string
  /** By default the order is by path. */
  readonly sortBy?: string | SortKey | readonly (string | SortKey)[]
  /** Reverses the order. */
  readonly reverse?: boolean
  /** How many matches to skip. */
  readonly offset?: number
  /** The most files to give. */
  readonly limit?: number
  /** A key path whose values are counted, in `groups`. */
  readonly groupBy?: string
  /** The most groups to give. */
  readonly groupLimit?: number
  /** Counts the top-level keys of the matches, in `keys`. */
  readonly keys?: boolean
}

/** How many of the matches have one value. */
export interface Group<Key = Untyped> {
  /** The value. A `Date` is its ISO text. */
  readonly key: Key
  /** The number of files. */
  readonly count: number
}

/** The answer to a query. It is the same object until it changes. */
export interface QueryResult<Data = Untyped> {
  /** The matches from `offset` up to `limit`, in order. */
  readonly files: readonly FileNode<Data>[]
  /** The number of all matches. */
  readonly total: number
  /** With `groupBy`: its values among all matches, the commonest first. Otherwise empty. */
  readonly groups: readonly Group[]
  /** With `keys`: the top-level keys among all matches, the commonest first. */
  readonly keys?: readonly Group<string>[]
  /** With `as: 'auto'`: how the first such sort key was read. */
  readonly sortedAs?: SortedAs
}

/** The type of `data` in the files that a query reads, where generated types know it. */
export type QueryData<Given> = Given extends { from: infer From }
  ? DataIn<From extends readonly string[] ? From[number] : From>
  : Untyped

/** An answer as a server sends it: each file as its path, and a tag for its version. */
export interface ServerAnswer extends Omit<QueryResult, 'files'> {
  readonly files: readonly (readonly [path: string, tag: string])[]
}

export const tagOf = ({ stats }: FileRecord): string => `${stats?.mtimeMs}-${stats?.size}`
