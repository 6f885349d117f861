import type { Untyped } from '../util/untyped.js'
import { FIELDS, lengthOfClass } from './document.js'
import { ENGINE_OPTIONS, MiniSearch, scoresIn } from './engine.js'
import {
  bucketOf,
  GROUP,
  SIZE_CLASSES,
  type Directory,
  type FolderTable,
  type Manifest,
  type Shard,
  type StoredTable,
  type Texts,
} from './files.js'
import { runSearch, type TermIndex } from './query.js'
import { toSearchRequest } from './request.js'
import type { Search } from './types.js'

/** Returns the parsed JSON of one of the index's files. */
export type GetFile = (name: string) => Promise<Untyped>

/** One term's postings in the form of MiniSearch's own `toJSON`, and the passages of its documents. */
function decode(
  { count, averageLengths }: Manifest,
  [term, ...fields]: Shard[number],
): { scores: Map<number, number>; places: Map<number, number[]> } {
  const documentIds: Record<number, number> = {}
  const fieldLength: Record<number, number[]> = {}
  const places = new Map<number, number[]>()
  const counts = fields.map((postings, field) => {
    const byId: Record<number, number> = {}
    for (let at = 0, id = 0; at < postings.length; at += 3) {
      id += postings[at]!
      documentIds[id] = id
      byId[id] = Math.floor(postings[at + 1]! / SIZE_CLASSES)
      ;(fieldLength[id] ??= [])[field] = lengthOfClass(postings[at + 1]! % SIZE_CLASSES)
      if (!places.has(id)) places.set(id, [])
      places.get(id)![field] = postings[at + 2]!
    }
    return byId
  })
  const engine = MiniSearch.loadJS(
    {
      documentCount: count,
      nextId: count,
      documentIds,
      fieldIds: Object.fromEntries(FIELDS.map((name, i) => [name, i])),
      fieldLength,
      averageFieldLength: [...averageLengths],
      storedFields: {},
      index: [[term, { ...counts } as Untyped]],
      serializationVersion: 2,
    },
    ENGINE_OPTIONS,
  )
  return { scores: scoresIn(engine, term), places }
}

function indexOf(manifest: Manifest, get: GetFile): TermIndex<number> {
  const rows = new Map<string, Shard[number]>()
  const places = new Map<string, Map<number, number[]>>()
  async function directoryOf(term: string): Promise<Directory | undefined> {
    const name = manifest.directories[bucketOf(term)]
    return name ? get(name) : undefined
  }
  async function termsFrom(prefix: string, most: number): Promise<string[]> {
    const shards = (await directoryOf(prefix))?.shards ?? []
    const terms: string[] = []
    const start = Math.max(
      0,
      shards.findLastIndex(([first]) => first <= prefix),
    )
    for (const [first, name] of shards.slice(start)) {
      if (terms.length >= most || (first > prefix && !first.startsWith(prefix))) break
      for (const row of (await get(name)) as Shard) {
        rows.set(row[0], row)
        if (row[0].startsWith(prefix)) terms.push(row[0])
      }
    }
    return terms.slice(0, most)
  }
  return {
    termsFrom,
    async vocabulary(letter) {
      const directory = await directoryOf(letter)
      let term = ''
      return ((directory ? await get(directory.vocabulary) : []) as string[])
        .map((coded) => (term = term.slice(0, Number(coded[0])) + coded.slice(1)))
        .filter((one) => one.startsWith(letter))
    },
    async scores(term) {
      if (!rows.has(term)) await termsFrom(term, 1)
      const decoded = decode(manifest, rows.get(term)!)
      places.set(term, decoded.places)
      return decoded.scores
    },
    async filter(folder) {
      const [from, to] =
        folder === '/' ? [0, Infinity] : (((await get(manifest.folders)) as FolderTable)[folder] ?? [0, 0])
      return (id) => id >= from && id < to
    },
    places(id, term) {
      const [, headings = 0, text = 0] = places.get(term)?.get(id) ?? []
      return [headings, text]
    },
    async passage(id, at) {
      const { passages, texts }: StoredTable = await get(manifest.tables[Math.floor(id / GROUP)]!)
      let row = passages.slice(0, id % GROUP).reduce((sum, count) => sum + count, at)
      const [name] = texts.find(([, count]) => row < count || ((row -= count), false))!
      return ((await get(name)) as Texts)[row]!
    },
  }
}

/** Searches a built site, and fetches only the files that a query needs. */
export function staticSearch(manifest: string, fetchFile: GetFile): Search {
  const files = new Map<string, Promise<Untyped>>()
  const get: GetFile = (name) => {
    if (!files.has(name))
      files.set(
        name,
        fetchFile(name).catch((thrown: unknown) => (files.delete(name), Promise.reject(thrown))),
      )
    return files.get(name)!
  }
  return async (query, options) => {
    const request = toSearchRequest(query, options)
    return runSearch(indexOf(await get(manifest), get), request)
  }
}
