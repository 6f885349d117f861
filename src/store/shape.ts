import { aBoolean, aFunction, anAmount, anObject, checkOptions, type Rule } from '../util/checkOptions.js'
import { aPattern, isPattern, type Glob, type Pattern } from '../util/pattern.js'
import type { Untyped } from '../util/untyped.js'
import { isPlain } from '../util/values.js'
import { isReservedField } from './fields.js'
import type { FileRecord } from './types.js'

/** What a relation may read. It is computed again only when something that it read has changed. */
export interface Query {
  /** The record at a path, without its relations. */
  get(path: string): FileRecord | undefined
  /** The other files in the same folder. */
  siblings(file: FileRecord): FileRecord[]
  /** The files and folders in a folder. */
  children(folder: string | FileRecord): FileRecord[]
  /** The files that match a pattern. */
  match(pattern: Pattern): FileRecord[]
  /** The files that have a key in an index from `createIndex`, in path order and without their relations. */
  lookup<Key>(index: (state: never, key: Key) => unknown, key: NoInfer<Key> | undefined): FileRecord[]
  /** Lists a problem with this file in `selectErrors`, while the relation still gives a value. */
  report(message: string, code?: string): void
}

/**
 * Computes a field of a record. It must be synchronous, and read other files only through `query`.
 * @example (page, query) => query.siblings(page).filter(({ type }) => type === 'image')
 */
export type Relation = (file: FileRecord, query: Query) => unknown

/** The description that `references` puts in its relation's field `reference`, so that a move can update the data. */
export interface Reference {
  readonly field: string
  readonly models: string
  readonly among: string | undefined
  readonly by?: string | undefined
}

/** A named, sorted list of files. */
export interface CollectionOptions {
  /**
   * The files that belong. A file can also join through `collection: name` in its data.
   * @example pattern: 'posts/*.md'
   */
  pattern?: Pattern
  /**
   * A key path into `data`, `'git.updated'`, or a function that compares two files. By default the order is by path.
   * @example sortBy: 'date'
   */
  sortBy?: string | ((a: FileRecord, b: FileRecord) => number)
  /**
   * Reverses the order. Files without the `sortBy` key stay last.
   * @default false
   */
  reverse?: boolean
  /**
   * Keeps only the files for which it is true.
   * @example filterBy: ({ data }) => data.featured
   */
  filterBy?: (file: FileRecord) => unknown
  /** The most files to keep, after sorting and filtering. */
  limit?: number
  /** An object, or the path of a datafile. */
  metadata?: string | Record<string, Untyped>
}

/** The options that span files. Every way to make a store accepts them. */
export interface DerivedOptions {
  /**
   * Computed fields: by filetype, or `'*'` for all, and then by the field's name.
   * @example relations: { page: { author: references('author', { in: '/people' }) } }
   */
  relations?: Record<string, Record<string, Relation>>
  /**
   * Sorted lists of files, by name. A bare glob stands for `{ pattern }`.
   * @example collections: { posts: { pattern: 'posts/*.md', sortBy: 'date', reverse: true } }
   */
  collections?: Record<string, CollectionOptions | string>
}

/** What selectors need to know of a store. States that share a shape share the selectors' work. */
export interface Shape extends DerivedOptions {
  readonly root: string
  /** Each filetype with the name of its array in the context. */
  readonly arrays: readonly (readonly [filetype: string, array: string])[]
  // A built site ships these only where it has relations or collections.
  readonly glob?: Glob
  readonly Collections?: new (shape: Shape) => object
  readonly Relations?: new (shape: Shape) => object
}

export const BUILT_IN_ARRAYS: Shape['arrays'] = [
  ['datafile', 'datafiles'],
  ['page', 'pages'],
  ['image', 'images'],
  ['unknown', 'unknowns'],
]

export const aLazy: Rule = [
  'true, false or { keep: pattern }',
  (value) =>
    aBoolean[1](value) ||
    (isPlain(value) && Object.entries(value).every(([key, keep]) => key === 'keep' && isPattern(keep))),
]
export const derivedRules = { relations: anObject, collections: anObject }

const collectionRules = {
  pattern: aPattern,
  sortBy: ['a key path or a comparator', (value) => typeof value === 'string' || typeof value === 'function'],
  reverse: aBoolean,
  filterBy: aFunction,
  limit: anAmount,
  metadata: ['an object or the path of a datafile', (value) => typeof value === 'string' || isPlain(value)],
} satisfies Record<string, Rule>

export const collectionsOf = ({
  collections = {},
}: DerivedOptions): [name: string, options: CollectionOptions][] =>
  Object.entries(collections).map(([name, one]) => [name, typeof one === 'string' ? { pattern: one } : one])

export function checkDerived({ relations, collections }: DerivedOptions): void {
  for (const [filetype, named] of Object.entries(relations ?? {})) {
    if (!isPlain(named))
      throw new TypeError(`The option "relations.${filetype}" must be an object of functions.`)
    for (const [name, relation] of Object.entries(named)) {
      const option = `The option "relations.${filetype}.${name}"`
      if (typeof relation !== 'function') throw new TypeError(`${option} must be a function.`)
      if (isReservedField(name) || name === '__proto__') {
        throw new TypeError(`${option} is named like a field of the record. Give the relation another name.`)
      }
    }
  }
  for (const [name, collection] of collectionsOf({ collections })) {
    checkOptions(collection, collectionRules, `collections.${name}`)
  }
}
