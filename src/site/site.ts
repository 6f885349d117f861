import { internalsOf } from '../api/openStore.js'
import type { Store } from '../api/store.js'
import type { LoadedConfig } from '../config/loadConfig.js'
import type { ResizeOptions } from '../config/resizeOptions.js'
import type { SiteFolder } from '../folder/types.js'
import { pageOptionsOf, rendersAlone } from '../formats/page/index.js'
import { isMdxPath } from '../formats/page/kinds.js'
import { changingUrls, rewriteTags, type Rewrite } from '../formats/page/rewriteUrls.js'
import { renderedUrl } from '../ingest/links/rewrite.js'
import { fieldPicker } from '../lazy/fields.js'
import { toIndexRecord } from '../lazy/partial.js'
import { targetsOf } from '../links/url.js'
import { byLinkTarget } from '../selectors/backlinks.js'
import { selectFiles } from '../selectors/select.js'
import { changesBetween } from '../store/changes.js'
import { isUiOnly } from '../store/fields.js'
import { pathIn, recordIn, type State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { publicViewOf, type PublicView } from '../transport/server/publicView.js'
import type { Urls } from '../transport/wire.js'
import { glob } from '../util/glob.js'
import { describePath, parentOf, toFull, toNfc } from '../util/paths.js'
import { toMatcher } from '../util/pattern.js'
import { cannotRender, remembered, toError } from '../util/values.js'
import { browserOptions } from './browserOptions.js'
import { resizedAttributes, sizeAttributes } from './images/imageAttributes.js'
import { withoutSources, type Resized } from './images/plan.js'
import type { CompiledMdx, MdxFormat } from './mdx/imports.js'
import { Published } from './published.js'
import { mdxExtensionsOf } from './storeOptions.js'

/** Where a site's published files are served. */
export interface Addresses {
  file(relative: string): string | undefined
  /** With `resize`, for an image that has variants. */
  image(relative: string): Resized | undefined
}

/** The output for one file. It is replaced when the file changes, or something that it links to. */
interface Output {
  readonly html: Map<string | undefined, Promise<string>>
  readonly code: Map<MdxFormat, Promise<CompiledMdx>>
}

/** By a page's `stats`, which last as long as its text. A change of a link's target then costs no new rendering. */
const unlinked = new WeakMap<object, Promise<string>>()

/** What a site makes of one store. After a commit it redoes the changed pages, and those that link to a changed URL. */
export class Site {
  readonly publicView: PublicView
  readonly folder: SiteFolder
  #published: Published
  #seen: State | undefined
  #outputs = new Map<string, Output>()

  constructor(
    store: Store,
    readonly config: LoadedConfig,
    readonly addresses: Addresses,
  ) {
    const { lazy, assets } = config.site
    // The folder is the developer's own, so records behind symlinks are included. Assets behind them are not.
    const plain = publicViewOf(store, { outside: true })
    const keeps = typeof lazy === 'object' && lazy.keep && toMatcher(lazy.keep, glob)
    const fields = typeof lazy === 'object' ? lazy.fields : undefined
    const pick = fields
      ? fieldPicker(fields, browserOptions(config), glob, config.options.conventions)
      : (file: FileRecord) => file
    this.folder = internalsOf(store).feed.folder as SiteFolder
    this.#published = new Published(assets, this.folder)
    this.publicView = {
      ...plain,
      indexedFields: fields,
      toIndexRecord: (file, withLinks) =>
        keeps && keeps(file.path.relative) ? file : pick(toIndexRecord(file, withLinks)),
      render: (relative, slot) =>
        this.#render(relative, slot).catch((thrown: unknown) =>
          Promise.reject(new Error(plain.scrub(toError(thrown).message))),
        ),
      findFile: async (relative) => (this.published().has(relative) ? this.folder : plain).findFile(relative),
    }
  }

  /** The current state, with only what may be published. Reading it drops the outputs that it makes stale. */
  state(): State {
    const [old, state] = [this.#seen, this.publicView.state()]
    if (old?.files === state.files) return state
    this.#seen = state
    const changes = changesBetween(old, state).filter((change) => !isUiOnly(change))
    const changedUrls = this.#published.update(state, changes)
    for (const { path: relative, before, after } of changes) {
      this.#outputs.delete(relative)
      // A published file's URL follows its bytes.
      if (before?.url !== after?.url || this.#published.paths.has(relative)) changedUrls.push(relative)
    }
    for (const target of changedUrls)
      for (const page of this.#outputs.size > 0 ? byLinkTarget(state, toNfc(target)) : [])
        this.#outputs.delete(page.path.relative)
    return state
  }

  published(): ReadonlySet<string> {
    this.state()
    return this.#published.paths
  }

  /** What a store needs for `urlOf` and `imageOf`. */
  urls(): Urls {
    const entries = [...this.published()].sort().map((path) => {
      const [url, image] = [this.addresses.file(path)!, this.addresses.image(path)]
      return [path, image ? [url, withoutSources(image)] : [url]]
    })
    return Object.fromEntries(entries)
  }

  /** Whether a page links to a file, and does not only show it. */
  isLinked(relative: string): boolean {
    return byLinkTarget(this.state(), toNfc(relative)).some((page) =>
      targetsOf(page).some((target, i) => target === relative && page.links[i].type === 'link'),
    )
  }

  async bytesOf(published: string): Promise<Buffer> {
    const file = await this.folder.findFile(published)
    if (!file) throw new Error(`Cannot publish ${published}: it has gone.`)
    return Buffer.concat([...file.chunks(0, file.size)])
  }

  /** The pages that the bundler compiles. */
  mdxPages(): FileRecord[] {
    return this.config.site.mdx ? selectFiles(this.state(), 'page').filter(this.#isCompiled) : []
  }

  async compile(relative: string, format: MdxFormat): Promise<CompiledMdx> {
    const page = recordIn(this.state(), relative)
    if (!page || !this.#isCompiled(page))
      throw cannotRender(relative, page?.error?.message ?? 'There is no such page.')
    const options = pageOptionsOf(this.folder.pluginFor(page.path)) ?? {}
    return remembered(this.#outputOf(relative).code, format, async () =>
      (await import('./mdx/compile.js')).compileMdx(
        page,
        options,
        this.config.site.mdx!,
        this.#rewriteFor(page),
        format,
      ),
    )
  }

  /** Where a page's relative import leads: to a file, which may be another MDX `page` of the site. */
  resolveImport(relative: string, specifier: string): { file: string; page: string | undefined } | undefined {
    if (!/^\.\.?\//.test(specifier)) return undefined
    const state = this.state()
    const target = pathIn(state, `${parentOf(relative)}/${specifier}`)
    if (
      isMdxPath(describePath('', target), mdxExtensionsOf(this.config.site)) &&
      this.folder.isFilteredOut(target)
    )
      throw cannotRender(relative, `It imports ${target}, which is a draft, or is left out by "filter".`)
    return {
      file: `${toFull(state.shape.root, relative)}/../${specifier}`,
      page: this.#isCompiled(recordIn(state, target)) ? target : undefined,
    }
  }

  #isCompiled = (record: FileRecord | undefined): boolean =>
    record?.type === 'page' && isMdxPath(record.path, mdxExtensionsOf(this.config.site))

  #outputOf(relative: string): Output {
    this.state()
    if (!this.#outputs.has(relative)) this.#outputs.set(relative, { html: new Map(), code: new Map() })
    return this.#outputs.get(relative)!
  }

  /** Points a page's links at their URLs, and gives its images their sizes. */
  #rewriteFor(page: FileRecord): Rewrite {
    const { links } = this.folder
    if (!links) return () => ({})
    const { resize } = this.config.site
    const urlOfFile = (path: string): string | undefined =>
      this.published().has(path) ? this.addresses.file(path) : undefined
    const rewriteUrls = changingUrls((url) => renderedUrl(links, url, page, urlOfFile))
    let [images, followsSource] = [0, false]
    return (tagName, valueOf) => {
      const changed = rewriteUrls(tagName, valueOf)
      if (tagName === 'source') followsSource = valueOf('srcset') !== undefined
      if (tagName !== 'img') return changed
      if (resize && images++ > 0 && !valueOf('loading')) changed.loading = 'lazy'
      // An author's own `srcset` or `<picture>` stays as it is.
      const hasOwnSources = followsSource || valueOf('srcset')
      followsSource = false
      const found = changed.src && links.resolve(valueOf('src')!.trim(), page)
      if (!found || found.rule === 'public') return changed
      const resized = !hasOwnSources && this.published().has(found.path) && this.addresses.image(found.path)
      return resized
        ? { ...changed, ...resizedAttributes(valueOf, resized, (resize as ResizeOptions).sizes) }
        : { ...changed, ...sizeAttributes(valueOf, recordIn(this.state(), found.path)?.data?.dimensions) }
    }
  }

  async #render(relative: string, slot: string | undefined): Promise<string> {
    await this.publicView.ready
    const state = this.state()
    const page = recordIn(state, relative)
    const render = async (): Promise<string> =>
      String(await this.folder.renderUnlinked(state, relative, slot))
    if (page?.type !== 'page') return render()
    const link = (html: string): string =>
      this.folder.links ? rewriteTags(html, this.#rewriteFor(page)) : html
    // A user's `render` may read any file.
    if (!rendersAlone(this.folder.pluginFor(page.path))) return link(await render())
    return remembered(this.#outputOf(relative).html, slot, async () =>
      link(await (slot === undefined ? remembered(unlinked, page.stats!, render) : render())),
    )
  }
}
