import { parentOf } from '../util/paths.js'
import { groupBy } from '../util/values.js'
import { FIELDS, isWholeKey, lengthOfClass, sizeClassOf, termsOf, type SearchDocument } from './document.js'
import {
  bucketOf,
  GROUP,
  SIZE_CLASSES,
  type Directory,
  type FolderTable,
  type Manifest,
  type Postings,
  type StoredTable,
} from './files.js'
import { languagesOf } from './languages.js'

/** Stores a file's JSON, and gives its name. */
type Emit = (json: string) => string

const [SMALLEST_SHARD, LARGEST_SHARD] = [4000, 12_000]
/** Static hosts limit the number of files. Beyond this, passages share files. */
const MAX_TEXT_FILES = 10_000

/**
 * Whether a shard starts at a term depends on that term alone, so an edit leaves the other shards' boundaries
 * unchanged.
 */
const mayStartShard = (term: string): boolean =>
  [...term].reduce((hash, letter) => (hash * 31 + letter.codePointAt(0)!) % 65_521, 0) % 8 === 0

function frontCoded(terms: readonly string[]): string[] {
  return terms.map((term, i) => {
    let shared = 0
    while (shared < 9 && shared < term.length && term[shared] === terms[i - 1]?.[shared]) shared++
    return shared + term.slice(shared)
  })
}

/** A term's uses in order of id, as four numbers each: the field, the id, and the last two numbers of `Postings`. */
type Uses = number[]

function postingsByField(uses: Uses): Postings[] {
  const fields = FIELDS.map((): Postings => [])
  const lastIds = FIELDS.map(() => 0)
  for (let at = 0; at < uses.length; at += 4) {
    const field = uses[at]!
    fields[field]!.push(uses[at + 1]! - lastIds[field]!, uses[at + 2]!, uses[at + 3]!)
    lastIds[field] = uses[at + 1]!
  }
  return fields.slice(0, fields.findLastIndex((postings) => postings.length > 0) + 1)
}

function emitDirectory(terms: readonly string[], byTerm: ReadonlyMap<string, Uses>, emit: Emit): string {
  const shards: { first: string; rows: string[]; size: number }[] = []
  for (const term of terms) {
    const row = JSON.stringify([term, ...postingsByField(byTerm.get(term)!)])
    const size = shards.at(-1)?.size ?? Infinity
    if (size + row.length > LARGEST_SHARD || (size > SMALLEST_SHARD && mayStartShard(term)))
      shards.push({ first: term, rows: [], size: 0 })
    shards.at(-1)!.rows.push(row)
    shards.at(-1)!.size += row.length
  }
  const directory: Directory = {
    vocabulary: emit(JSON.stringify(frontCoded(terms.filter((term) => !isWholeKey(term))))),
    shards: shards.map(({ first, rows }) => [first, emit(`[${rows.join()}]`)]),
  }
  return emit(JSON.stringify(directory))
}

function emitTerms(
  documents: readonly SearchDocument[],
  emit: Emit,
): Pick<Manifest, 'directories' | 'averageLengths' | 'languages'> {
  const byTerm = new Map<string, Uses>()
  const lengths = FIELDS.map(() => 0)
  documents.forEach((document, id) =>
    termsOf(document).forEach((uses, field) => {
      const sizeClass = sizeClassOf(uses.size)
      lengths[field]! += lengthOfClass(sizeClass)
      uses.forEach(({ count, passages }, term) => {
        let all = byTerm.get(term)
        if (!all) byTerm.set(term, (all = []))
        all.push(field, id, count * SIZE_CLASSES + sizeClass, passages)
      })
    }),
  )
  const buckets = groupBy([...byTerm.keys()].sort(), bucketOf)
  return {
    averageLengths: lengths.map((sum) => sum / documents.length),
    languages: languagesOf(byTerm, [...new Set(Array.from(byTerm.keys(), ([letter]) => letter))].join('')),
    directories: Object.fromEntries(
      Array.from(buckets, ([bucket, terms]) => [bucket, emitDirectory(terms, byTerm, emit)]),
    ),
  }
}

function emitTexts(documents: readonly SearchDocument[], emit: Emit): string[] {
  const total = documents.reduce((sum, { passages }) => sum + passages.length, 0)
  const perFile = Math.ceil(total / Math.max(MAX_TEXT_FILES, documents.length))
  const tables: string[] = []
  for (let first = 0; first < documents.length; first += GROUP) {
    const group = documents.slice(first, first + GROUP)
    const rows = group.flatMap(({ passages, ...label }) => passages.map((passage) => [label, passage]))
    const texts: StoredTable['texts'][number][] = []
    for (let at = 0; at < rows.length; at += perFile) {
      const some = rows.slice(at, at + perFile)
      texts.push([emit(JSON.stringify(some)), some.length])
    }
    tables.push(
      emit(
        JSON.stringify({
          passages: group.map(({ passages }) => passages.length),
          texts,
        } satisfies StoredTable),
      ),
    )
  }
  return tables
}

function foldersOf(documents: readonly SearchDocument[]): FolderTable {
  const folders: Record<string, [number, number]> = {}
  documents.forEach(({ path }, id) => {
    for (let folder = parentOf(path); folder !== '/'; folder = parentOf(folder))
      (folders[folder] ??= [id, id])[1] = id + 1
  })
  return folders
}

/** Emits a static index, and gives the name of its manifest. */
export function buildSearchFiles(unsorted: readonly SearchDocument[], emit: Emit): string {
  const documents = unsorted.toSorted((a, b) => (a.path < b.path ? -1 : 1))
  const manifest: Manifest = {
    count: documents.length,
    ...emitTerms(documents, emit),
    tables: emitTexts(documents, emit),
    folders: emit(JSON.stringify(foldersOf(documents))),
  }
  return emit(JSON.stringify(manifest))
}
