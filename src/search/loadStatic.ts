import type { Search } from './types.js'
import type { GetFile } from './staticIndex.js'

/** A whole static index, as a server's bundle holds it: the JSON of each file by its name. */
export interface BundledIndex {
  readonly manifest: string
  readonly files: Readonly<Record<string, string>>
}

/** The engine loads at the first search. */
export const loadStaticSearch = async (manifest: string, getFile: GetFile): Promise<Search> =>
  (await import('./staticIndex.js')).staticSearch(manifest, getFile)

export const loadBundledSearch = ({ manifest, files }: BundledIndex): Promise<Search> =>
  loadStaticSearch(manifest, async (name) => JSON.parse(files[name]!))
