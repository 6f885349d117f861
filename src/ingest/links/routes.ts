import { usualUrl } from '../../links/conventions.js'
import type { FileNode } from '../../selectors/types.js'
import { recordToEntry } from '../../sources/extraSource.js'
import type { Entries } from '../../store/folders.js'
import type { Sink } from '../../store/sink.js'
import type { Conventions } from '../../store/state.js'
import type { Entry } from '../../store/types.js'
import { NO_UI } from '../../store/ui.js'
import type { Route } from '../options.js'

/** Gives pages as selectors do, with their relations, after these changes. */
export type WithRelations = (changes: Entries) => readonly Entry[]

/** Gives each page its `url`. */
export class PageUrls {
  /** What the user's function threw, by page. It matters only to the pages that link there. */
  readonly failures = new Map<string, unknown>()
  #routed = new WeakSet<Entry>()

  constructor(
    private route: true | Route,
    private conventions: Conventions | undefined,
    private sink: Sink,
    private withRelations: WithRelations | undefined,
  ) {}

  amend(changes: Map<string, Entry | undefined>): void {
    for (const path of changes.keys()) this.failures.delete(path)
    // Through a relation, a page's URL can change with another file.
    const pages = this.withRelations?.(changes) ?? [...changes.values()]
    for (const page of pages) {
      if (page?.type !== 'page' || (this.withRelations && this.#routed.has(page))) continue
      this.#routed.add(page)
      const { relative } = page.path
      const url = this.#urlOf(page)
      const { url: old, ...entry } = changes.get(relative) ?? recordToEntry(this.sink.recordAt(relative)!)
      if (url !== old) changes.set(relative, url === undefined ? entry : { ...entry, url })
    }
  }

  #urlOf(page: Entry): string | undefined {
    const url = usualUrl(page, this.conventions)
    if (this.route === true || url === undefined) return url
    try {
      const own = this.route({ ui: NO_UI, ...page } as FileNode, url)
      this.failures.delete(page.path.relative)
      return own ? String(own) : undefined
    } catch (thrown) {
      this.failures.set(page.path.relative, thrown)
      return undefined
    }
  }
}
