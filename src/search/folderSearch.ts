import { pageOptionsOf } from '../formats/page/index.js'
import type { Plugin } from '../formats/plugin.js'
import { shareFields } from '../store/fields.js'
import type { Sink } from '../store/sink.js'
import type { FileRecord, Problem } from '../store/types.js'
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
  /** With the option `source`: a file's text, if it is text. */
  readonly readText: ((relative: string) => Promise<string | undefined>) | undefined
  warn(warnings: readonly Problem[]): void
  isOutside(record: FileRecord): boolean
  /** False for a page that a site does not want found. */
  admits(page: FileRecord): boolean
  pluginFor(path: FilePath): Plugin | undefined
}

const BINARY =
  /^\.(?:pdf|zip|gz|mp[34]|mov|webm|woff2?|ttf|otf|exe|dll|so|wasm|ico|docx|xlsx|pptx|sqlite|db|bin)$/i

/** With `source`, what the index takes of files that are not pages. It needs about 20 times their size in memory. */
const MOST_BYTES = { each: 2e6, all: 20e6 }

/** Search in a store that reads a folder itself. `outside` admits the files behind symlinks that leave the root. */
export class FolderSearch {
  /** By a file's `stats`, which last as long as its text. */
  #documents = new WeakMap<object, { file: FileRecord; document: Promise<SearchDocument> }>()
  /** The sizes of the files that count towards the limit, and the paths of those that are over it. */
  #counted = new Map<string, number>()
  #countedBytes = 0
  #leftOut = new Set<string>()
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
    return this.#indexes
      .get(outside)!
      .search(request)
      .finally(() => this.#warnOfLeftOut())
  }

  #warnOfLeftOut(): void {
    const paths = [...this.#leftOut].filter(
      (path) => this.sink.recordAt(path) && !this.choice.isOutside(this.sink.recordAt(path)!),
    )
    const message = `Search leaves out ${paths.length} of the files, such as ${paths[0]}. Besides pages, it takes ${MOST_BYTES.each / 1e6} MB a file, and ${MOST_BYTES.all / 1e6} MB in all.`
    this.choice.warn(paths.length > 0 ? [{ path: '/', code: 'SEARCH', message }] : [])
  }

  #hasRoomFor({ path: { relative }, stats }: FileRecord): boolean {
    const others = this.#countedBytes - (this.#counted.get(relative) ?? 0)
    const size =
      stats!.size <= MOST_BYTES.each && others + stats!.size <= MOST_BYTES.all ? stats!.size : undefined
    this.#counted.set(relative, size ?? 0)
    this.#countedBytes = others + (size ?? 0)
    this.#leftOut[size === undefined ? 'add' : 'delete'](relative)
    return size !== undefined
  }

  async #toDocument(file: FileRecord): Promise<SearchDocument> {
    const { readText, pluginFor } = this.choice
    const content =
      file.type === 'unknown' ? await readText!(file.path.relative).catch(() => '') : file.content
    return toDocument({ ...file, content }, pageOptionsOf(pluginFor(file.path)), Boolean(readText))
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
    const { include, filters, readText } = this.choice
    const { kind, type, path, stats, error } = file
    if (
      kind !== 'file' ||
      (type === 'unknown' && (!readText || BINARY.test(path.ext))) ||
      (filters && error) ||
      (!outside && this.choice.isOutside(file))
    )
      return undefined
    if (include ? !include(path.relative) : type !== 'page') return undefined
    if (type === 'page' && !this.choice.admits(file)) return undefined
    if (readText && type !== 'page' && type !== 'image' && !this.#hasRoomFor(file)) return undefined
    const known = this.#documents.get(stats!)
    if (known && shareFields(known.file, file, ['path', 'data', 'content', 'url', 'title']))
      return known.document
    const document = this.#toDocument(file).catch((thrown: unknown) => {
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
