import { changesBetween } from '../store/changes.js'
import type { State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { isAtOrBelow } from '../util/paths.js'
import { inSlices } from '../util/timeSlices.js'
import { termsOf, type SearchDocument } from './document.js'
import { LiveTerms } from './liveTerms.js'
import { runSearch } from './query.js'
import type { SearchRequest } from './request.js'
import type { TermIndex } from './termIndex.js'
import type { SearchHit } from './types.js'

export interface Searchable {
  state(): State
  /** Undefined for a file that is not searchable. The same object for as long as the file's content is unchanged. */
  documentOf(file: FileRecord): Promise<SearchDocument> | undefined
}

/** An index in memory. Before each search, it applies the commits since the last one. */
export class LiveIndex {
  #terms = new LiveTerms()
  #documents = new Map<string, SearchDocument>()
  #seen: State | undefined
  /** Searches run one at a time, so that the index never changes during one. */
  #queue: Promise<unknown> = Promise.resolve()

  constructor(private source: Searchable) {}

  search(request: SearchRequest): Promise<SearchHit[]> {
    const hits = this.#queue.then(() => this.#catchUp()).then(() => runSearch(this.#index(), request))
    this.#queue = hits.catch(() => {})
    return hits
  }

  async #catchUp(): Promise<void> {
    const state = this.source.state()
    await inSlices(changesBetween(this.#seen, state), async ({ path, after: file }) => {
      const [before, after] = [this.#documents.get(path), await (file && this.source.documentOf(file))]
      if (before === after) return
      this.#terms.update(path, before && termsOf(before), after && termsOf(after))
      if (after) this.#documents.set(path, after)
      else this.#documents.delete(path)
    })
    this.#seen = state
  }

  #index(): TermIndex<string> {
    const [all, documents] = [this.#terms, this.#documents]
    return {
      ...all.statistics,
      termsFrom: (prefix, most) =>
        all
          .startingWith([...prefix][0]!)
          .filter((term) => term.startsWith(prefix))
          .slice(0, most),
      vocabulary: (letter) => all.startingWith(letter),
      postings: (term) => all.postings(term),
      filter: (folder) => (path) => path !== folder && isAtOrBelow(path, folder),
      passage: (path, at) => [documents.get(path)!, documents.get(path)!.passages[at]!],
    }
  }
}
