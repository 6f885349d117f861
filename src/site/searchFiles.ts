import { buildSearchFiles } from '../search/buildFiles.js'
import type { BundledIndex } from '../search/loadStatic.js'
import { hashOf } from './bake.js'
import { jsonCode } from './browserOptions.js'
import type { Site } from './site.js'

/** A site's static search index, or undefined if it has no search. */
export async function searchFilesOf(site: Site): Promise<BundledIndex | undefined> {
  if (!site.config.options.search) return undefined
  const files: Record<string, string> = {}
  const manifest = buildSearchFiles(await site.folder.searchDocuments(), (json) => {
    const name = hashOf(json)
    files[name] = json
    return name
  })
  return { manifest, files }
}

/** The source of a module that exports the index, for a server. */
export const searchModule = (index: BundledIndex): string =>
  `export default JSON.parse(${jsonCode(JSON.stringify(index))})\n`
