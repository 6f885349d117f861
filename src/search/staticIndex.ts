import type { Untyped } from '../util/untyped.js'
import { lengthOfClass } from './document.js'
import {
  bucketOf,
  GROUP,
  SIZE_CLASSES,
  type Directory,
  type FolderTable,
  type Manifest,
  type Postings,
  type Shard,
  type StoredTable,
  type Texts,
} from './files.js'
import { runSearch } from './query.js'
import { toSearchRequest } from './request.js'
import type { Posting, TermIndex } from './termIndex.js'
import type { Search } from './types.js'

/** Returns the parsed JSON of one of the index's files. */
export type GetFile = (name: string) => Promise<Untyped>

function decode(numbers: Postings): Posting<number>[] {
  const list: Posting<number>[] = []
  for (let at = 0, id = 0; at < numbers.length; at += 3) {
    id += numbers[at]!
    const both = numbers[at + 1]!
    list.push([id, Math.floor(both / SIZE_CLASSES), lengthOfClass(both % SIZE_CLASSES), numbers[at + 2]!])
  }
  return list
}

function indexOf(manifest: Manifest, get: GetFile): TermIndex<number> {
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
      for (const [term] of (await get(name)) as Shard) if (term.startsWith(prefix)) terms.push(term)
    }
    return terms.slice(0, most)
  }
  return {
    ...manifest,
    termsFrom,
    async vocabulary(letter) {
      const directory = await directoryOf(letter)
      let term = ''
      return ((directory ? await get(directory.vocabulary) : []) as string[])
        .map((coded) => (term = term.slice(0, Number(coded[0])) + coded.slice(1)))
        .filter((one) => one.startsWith(letter))
    },
    async postings(term) {
      const [, name] = (await directoryOf(term))?.shards.findLast(([first]) => first <= term) ?? []
      const [, ...fields] = ((name ? await get(name) : []) as Shard).find(([one]) => one === term) ?? [term]
      return fields.map(decode)
    },
    async filter(folder) {
      const [from, to] =
        folder === '/' ? [0, Infinity] : (((await get(manifest.folders)) as FolderTable)[folder] ?? [0, 0])
      return (id) => id >= from && id < to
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
