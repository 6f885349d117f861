import { pageOptionsOf } from '../formats/page/index.js'
import type { Plugin } from '../formats/plugin.js'
import { shareFields } from '../store/fields.js'
import type { Sink } from '../store/sink.js'
import type { FileRecord } from '../store/types.js'
import type { FilePath } from '../util/paths.js'
import type { Matcher } from '../util/pattern.js'
import { inSlices } from '../util/timeSlices.js'
import { toError } from '../util/values.js'
import type { SearchDocument } from './document.js'
import { LiveIndex } from './liveIndex.js'
import { toSearchRequest } from './request.js'
import { toDocument } from './toDocument.js'
import type { SearchHit, SearchOptions } from './types.js'

export interface SearchScope {
  /** Without it, pages are searched. */
  readonly include: Matcher | undefined
  /** Whether the store has a `filter`. A broken file has not passed it, and may be a draft. */
  readonly filters: boolean
  isOutside(record: FileRecord): boolean
  pluginFor(path: FilePath): Plugin | undefined
}

/** Search in a store that reads a folder itself. `outside` admits the files behind symlinks that leave the root. */
export class FolderSearch {
  /** By a file's `stats`, which last as long as its text. */
  #documents = new WeakMap<object, { file: FileRecord; document: Promise<SearchDocument> }>()
  #indexes = new Map<boolean, LiveIndex>()

  constructor(
    private sink: Sink,
    private choice: SearchScope,
  ) {}

  search(query: string, options: SearchOptions | undefined, outside: boolean): Promise<SearchHit[]> {
    const request = toSearchRequest(query, options)
    const documentOf = (file: FileRecord): Promise<SearchDocument> | undefined =>
      this.#documentOf(file, outside)
    if (!this.#indexes.has(outside))
      this.#indexes.set(outside, new LiveIndex({ state: () => this.sink.state, documentOf }))
    return this.#indexes.get(outside)!.search(request)
  }

  /** For a site's static index. */
  async documents(): Promise<SearchDocument[]> {
    const documents: SearchDocument[] = []
    await inSlices(this.sink.state.files.values(), async (file) => {
      const document = await this.#documentOf(file, true)
      if (document) documents.push(document)
    })
    return documents
  }

  #documentOf(file: FileRecord, outside: boolean): Promise<SearchDocument> | undefined {
    const { include, filters, pluginFor } = this.choice
    const { kind, type, path, stats, error } = file
    if (
      kind !== 'file' ||
      type === 'unknown' ||
      (filters && error) ||
      (!outside && this.choice.isOutside(file))
    )
      return undefined
    if (include ? !include(path.relative) : type !== 'page') return undefined
    const known = this.#documents.get(stats!)
    if (known && shareFields(known.file, file, ['path', 'data', 'content', 'url', 'title']))
      return known.document
    const document = toDocument(file, pageOptionsOf(pluginFor(path))).catch((thrown: unknown) => {
      // One page must not take the others' search with it.
      this.sink.report(
        new Error(`Only the title and data of ${path.relative} can be searched: ${toError(thrown).message}`),
      )
      return toDocument({ ...file, content: '', slots: {} })
    })
    this.#documents.set(stats!, { file, document })
    return document
  }
}
