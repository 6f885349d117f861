import fs from 'node:fs'
import type { SiteFolder } from '../folder/types.js'
import { DEFAULT_LIMITS } from '../formats/limits.js'
import { outlinePage } from '../formats/page/features.js'
import { splitFrontMatter } from '../formats/page/frontMatter.js'
import type { PageSettings } from '../formats/page/types.js'
import { pathIn, recordIn, type State } from '../store/state.js'
import type { Entry, PageLink, Problem } from '../store/types.js'
import type { FilePath } from '../util/paths.js'
import { groupBy, textsIn, valueAt } from '../util/values.js'

const ALL_LINKS: PageSettings = { html: 'sanitize', wikilinks: true }

/** `draft` makes a page a draft unless it is false, "no" or empty. Any other value keeps the page private. */
function isDraft({ type, data }: Entry): boolean {
  const draft = type === 'page' ? (valueAt(data, ['draft']) ?? false) : false
  return draft !== false && !(typeof draft === 'string' && /^(?:false|no|)$/i.test(draft.trim()))
}

/** A page that could not be read, if it is a draft. That need not be finished: only its front matter must parse. */
async function brokenDraft(path: FilePath, text: () => string): Promise<Entry | undefined> {
  let draft: Entry | undefined
  try {
    const { data, content } = await splitFrontMatter(text(), DEFAULT_LIMITS)
    const page: Entry = { kind: 'file', type: 'page', path, data }
    if (!isDraft(page)) return undefined
    draft = page
    // As Markdown, which has no syntax errors.
    const { links, imports = [] } = await outlinePage({ path, content }, ALL_LINKS)
    return { ...page, links: links(), imports }
  } catch {
    return draft
  }
}

/** The datafiles and images that a page names: in its links, its imports or its front matter. */
function filesNamedBy(page: Entry, state: State, { links }: SiteFolder): string[] {
  const written: string[] = [...(page.imports ?? []), ...textsIn(page.data)]
  const linked = (page.links ?? []).map((link: PageLink) => links?.resolve(link.url, page)?.path ?? link.path)
  const named = written.map((text) => pathIn(state, text.startsWith('/') ? text : `${page.path.dir}/${text}`))
  return [...new Set<string | undefined>([...linked, ...named])].filter((path): path is string => {
    const file = path ? recordIn(state, path) : undefined
    return file?.kind === 'file' && file.type !== 'page'
  })
}

/** Keeps the drafts out of a store, and remembers them. */
export class HiddenDrafts {
  #pages = new Map<string, Entry>()

  /** A `filter`. */
  admits(file: Entry): boolean {
    if (isDraft(file)) this.#pages.set(file.path.relative, file)
    else this.#pages.delete(file.path.relative)
    return !isDraft(file)
  }

  /** For a page that fails before it reaches the filter. */
  hidesBroken = async (path: FilePath, text: () => string): Promise<boolean> => {
    const draft = await brokenDraft(path, text)
    if (draft) this.#pages.set(path.relative, draft)
    else this.#pages.delete(path.relative)
    return Boolean(draft)
  }

  /** A build has every record, also of a file that belongs to a draft. */
  warnOfTheirFiles(state: State, folder: SiteFolder): Problem[] {
    const uses = [...this.#pages.values()]
      .filter(({ path }) => fs.existsSync(path.full))
      .flatMap((draft) =>
        filesNamedBy(draft, state, folder).map((path) => [path, draft.path.relative] as const),
      )
    const draftsOf = groupBy(uses.sort(), ([path]) => path)
    for (const page of uses.length > 0 ? state.files.values() : [])
      if (page.type === 'page') for (const path of filesNamedBy(page, state, folder)) draftsOf.delete(path)
    return Array.from(draftsOf, ([path, [first]]) => {
      const what = recordIn(state, path)!.type === 'image' ? 'its name and size are' : 'its content is'
      const message = `Only a draft, ${first![1]}, refers to this file, but ${what} in the build. To leave it out, add it to the option "ignored", or reject it in "filter".`
      return { path, code: 'DRAFT', message }
    })
  }
}
