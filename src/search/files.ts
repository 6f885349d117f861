// The JSON files of a static index. Each is named by a hash of its content, and named in the one above it:
// the manifest, then a directory and the shards for each first letter, and a table and the texts for each group of documents.

import { isWholeKey, type Label, type Passage } from './document.js'
import type { Language } from './forms.js'

/** A document's id is its position in path order. This many documents share a table. */
export const GROUP = 32

export interface Manifest {
  readonly count: number
  readonly averageLengths: readonly number[]
  readonly languages: readonly Language[]
  /** By `bucketOf`. */
  readonly directories: Readonly<Record<number, string>>
  readonly tables: readonly string[]
  readonly folders: string
}

export interface Directory {
  /** The name of a list of all its terms. Each starts with a digit: how many letters it shares with the one before. */
  readonly vocabulary: string
  readonly shards: readonly (readonly [firstTerm: string, name: string])[]
}

/** Three numbers for each document: the step from the id before, `count * SIZE_CLASSES + sizeClass`, and its passages. */
export type Postings = number[]
export const SIZE_CLASSES = 64

/** Sorted terms, each with its postings in each field. */
export type Shard = readonly (readonly [term: string, ...fields: Postings[]])[]

export interface StoredTable {
  /** How many passages each document has. */
  readonly passages: readonly number[]
  /** The files that hold the group's passages in a row, and how many each holds. */
  readonly texts: readonly (readonly [name: string, count: number])[]
}

export type Texts = readonly (readonly [Label, Passage])[]

/** The first id in each folder, and the one after its last. */
export type FolderTable = Readonly<Record<string, readonly [number, number]>>

/** Beyond ASCII, 64 letters share a directory: Chinese alone would need thousands. Whole titles and headings have eight. */
export function bucketOf(term: string): number {
  if (isWholeKey(term)) return term.charCodeAt(1) % 8
  const code = term.charCodeAt(0)
  return code < 128 ? code : 128 + (code >> 6)
}
