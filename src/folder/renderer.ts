import type { Renderer } from '../api/feed.js'
import { rendersAlone } from '../formats/page/index.js'
import type { Ingestion } from '../ingest/ingestion.js'
import { hasWikiLinks, type Settings } from '../ingest/settings.js'
import { isFile, selectContext, selectNode } from '../selectors/select.js'
import type { Sink } from '../store/sink.js'
import { recordIn, type State } from '../store/state.js'
import type { FileRecord, Slot } from '../store/types.js'
import { andThen, attempt, lazy, type Eventually } from '../util/eventually.js'
import { cannotRender, valueAt } from '../util/values.js'

const linkRewriter = lazy(() => import('../ingest/links/rewrite.js'))

/** Renders a folder's files with their plugins. */
export class FolderRenderer implements Renderer {
  readonly pagesRenderAlone: boolean

  constructor(
    private sink: Sink,
    private ingestion: Ingestion,
    private settings: Settings,
    private whenReady: () => Promise<void>,
  ) {
    this.pagesRenderAlone = settings.plugins.every((one) => one.filetype !== 'page' || rendersAlone(one))
  }

  canRender = ({ path, type }: FileRecord): boolean =>
    type !== 'unknown' && Boolean(this.ingestion.stages?.scope.claim(path)?.render)

  render = (relative: string, slot?: string): Eventually<string> =>
    this.#whenScanned(relative, () => this.#linked(this.sink.state, relative, slot))

  /** Renders with the files of `state`, and no others. */
  renderIn = (state: State, relative: string, slot?: string): Eventually<string> =>
    this.#whenScanned(relative, () => this.#linked(state, relative, slot))

  /** The same, with the links as they are written. */
  renderUnlinked = (state: State, relative: string, slot?: string): Eventually<string> =>
    this.#whenScanned(relative, () => this.#unlinked(state, relative, slot))

  #whenScanned(relative: string, render: () => Eventually<string>): Eventually<string> {
    return andThen(this.sink.state.status === 'scanning' ? this.whenReady() : undefined, () =>
      attempt(render, (cause) => {
        throw cannotRender(relative, cause)
      }),
    )
  }

  #unlinked(state: State, relative: string, slot: string | undefined): Eventually<string> {
    const file = selectNode(state, relative)
    if (!isFile(file)) throw new Error('There is no such file in the store.')
    if (!this.canRender(file)) throw new Error(file.error?.message ?? `No plugin renders this ${file.type}.`)
    const part = slot === undefined ? undefined : (valueAt(file.slots, [slot]) as Slot | undefined)
    if (slot !== undefined && !part) throw new Error(`It has no slot "${slot}".`)
    const plugin = this.ingestion.stages.scope.claim(file.path)!
    return plugin.render!(part ? { ...file, content: part.content } : file, selectContext(state), slot)
  }

  #linked(state: State, relative: string, slot: string | undefined): Eventually<string> {
    const [page, { links }] = [recordIn(state, relative), this.ingestion.stages]
    const html = this.#unlinked(state, relative, slot)
    if (!(this.settings.route || hasWikiLinks(this.settings)) || page?.type !== 'page') return html
    return andThen(html, (own) =>
      andThen(linkRewriter(), ({ withPageUrls }) => withPageUrls(links!, own, page)),
    )
  }
}
