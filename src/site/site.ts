import fs from 'node:fs'
import path from 'node:path'
import type { LoadedConfig } from '../config/loadConfig.js'
import { mapUrls, urlAttributesOf } from '../formats/page/html.js'
import { pageOptionsOf, pages } from '../formats/page/index.js'
import { isMdxPath } from '../formats/page/kinds.js'
import { scanHtml } from '../formats/page/scanHtml.js'
import { imagesIn, targetOf } from '../formats/page/target.js'
import type { PageOptions } from '../formats/page/types.js'
import { applySplices, type Splice } from '../formats/splice.js'
import { Scope } from '../ingest/compare/scope.js'
import { toSettings, type Options } from '../ingest/options.js'
import { isFile, selectFiles, selectNode } from '../selectors/select.js'
import type { Eventually } from '../store/eventually.js'
import type { Feed } from '../store/feed.js'
import { glob } from '../store/glob.js'
import { internalsOf } from '../store/openStore.js'
import { respell, toFull, toRelative } from '../store/paths.js'
import { toMatcher } from '../store/pattern.js'
import { recordIn, type State, type Store } from '../store/state.js'
import type { FilePath, FileRecord, Files, PageLink } from '../store/types.js'
import { outgoingOf, type Outgoing } from '../transport/server/outgoing.js'
/** The folder is the developer's own, links and all, as it is for Vite's `public`. */
export const FROM_ANYWHERE = { outside: true }

/** The URL under which a published file is served. */
export type Locate = (relative: string) => string | undefined

/** What to put in place of a relative import, which leads to a `file`, and may be another MDX `page` of the site. */
export type Redirect = (target: { file: string; page: string | undefined }) => Eventually<string | undefined>

const outputs = new WeakMap<FileRecord, Promise<string>>()

/** What a site makes of one store: which files it publishes, and where its pages point. */
export class Site {
  readonly outgoing: Outgoing
  #plain: Outgoing
  #feed: Feed
  #scope: Scope
  #published = new WeakMap<Files, Set<string>>()

  constructor(
    store: Store,
    readonly config: LoadedConfig,
    plugins: Options['plugins'],
    readonly locate: Locate,
  ) {
    const { lazy } = config.site
    const plain = (this.#plain = outgoingOf(store, FROM_ANYWHERE))
    const keeps = typeof lazy === 'object' && lazy.keep && toMatcher(lazy.keep, glob)
    this.#scope = new Scope(toSettings({ plugins }), glob, () => {})
    this.#feed = internalsOf(store).feed
    this.outgoing = {
      ...plain,
      isKept: (file) => plain.isKept(file) || Boolean(keeps && keeps(file.path.relative)),
      render: (relative, slot) => this.#render(relative, slot),
      findFile: async (relative) =>
        this.published().has(relative) ? this.#feed.findFile!(relative) : plain.findFile(relative),
    }
  }

  /** What pages refer to and what the pattern adds, but no page, and nothing that the store leaves out. */
  published(): Set<string> {
    const { assets } = this.config.site
    const state = this.#plain.state()
    if (!assets || this.#published.has(state.files)) return this.#published.get(state.files) ?? new Set()
    const matches = assets === true ? undefined : toMatcher(assets, glob)
    const wanted = new Set<string>()
    for (const { type, path, links = [], data } of state.files.values()) {
      if (matches?.(path.relative)) wanted.add(path.relative)
      if (type !== 'page') continue
      for (const link of links as PageLink[]) if (link.path) wanted.add(link.path)
      // A schema may have added one.
      for (const image of imagesIn(data)) wanted.add(toRelative(`${path.dir}/${image}`))
    }
    const published = new Set(
      [...wanted]
        .map((path) => this.#spell(path))
        .filter((path) => {
          const record = recordIn(state, path)
          return record
            ? record.kind === 'file' && record.type !== 'page' && !record.error
            : this.#feed.isUnclaimed!(path)
        })
        .filter((path) => isInside(state.shape.root, path) || isRemote(state, path)),
    )
    this.#published.set(state.files, published)
    return published
  }

  async bytesOf(published: string): Promise<Uint8Array> {
    const file = await this.#feed.findFile!(published)
    if (!file) throw new Error(`Cannot publish ${published}: it has gone.`)
    return Buffer.concat([...file.chunks(0, file.size)])
  }

  /** The attributes that a tag on a page gets in place of, or besides, those that it has. */
  point(
    page: FilePath,
    tagName: string,
    valueOf: (name: string) => string | undefined,
  ): Record<string, string> {
    const changed: Record<string, string> = {}
    for (const name of urlAttributesOf(tagName)) {
      const written = valueOf(name)
      const value = written && mapUrls(name, written, (url) => this.#urlFor(url, page) ?? url)
      if (value && value !== written) changed[name] = value
    }
    if (tagName !== 'img' || !changed.src || (valueOf('width') ?? valueOf('height'))) return changed
    const image = recordIn(this.#plain.state(), this.#spell(targetOf(valueOf('src')!.trim(), page).path!))
    const { width, height } = image?.data?.dimensions ?? {}
    return width && height
      ? { ...changed, width: String(Math.round(width)), height: String(Math.round(height)) }
      : changed
  }

  /** The pages that the bundler compiles. */
  mdxPages(): FileRecord[] {
    return this.config.site.mdx ? selectFiles(this.#plain.state(), 'page').filter(isMdxPage) : []
  }

  /** The code of an MDX page's module. */
  async compile(relative: string, redirect: Redirect): Promise<string> {
    const page = recordIn(this.#plain.state(), relative)
    if (!page || !isMdxPage(page))
      throw new Error(`Cannot render ${relative}: ${page?.error?.message ?? 'There is no such page.'}`)
    const { compileMdx } = await import('./mdx.js')
    return compileMdx(
      page,
      pageOptionsOf(this.#scope.pluginFor(page.path)) ?? {},
      this.config.site,
      (...tag) => this.point(page.path, ...tag),
      (specifier) => {
        const path = this.#spell(toRelative(`${page.path.dir}/${specifier}`))
        const isPage = isMdxPage(recordIn(this.#plain.state(), path))
        return redirect({ file: `${page.path.full}/../${specifier}`, page: isPage ? path : undefined })
      },
    )
  }

  #spell(path: string): string {
    const state = this.#plain.state()
    return respell(path, (one) => recordIn(state, one) ?? fs.existsSync(toFull(state.shape.root, one)))
  }

  #urlFor(url: string, page: FilePath): string | undefined {
    const { path } = /^[#?]/.test(url) ? {} : targetOf(url, page)
    if (!path) return undefined
    const relative = this.#spell(path)
    const target = selectNode<unknown>(this.#plain.state(), relative)
    const isPage = isFile(target) && target.type === 'page'
    const found = isPage
      ? this.config.site.route?.(target)
      : this.published().has(relative)
        ? this.locate(relative)
        : undefined
    return found && found + ((isPage ? /[?#].*/s : /#.*/s).exec(url)?.[0] ?? '')
  }

  /** The built-in plugin's output depends on the page alone, so a site that is baked again and again keeps it. */
  #unpointed(page: FileRecord | undefined, relative: string, slot: string | undefined): Promise<string> {
    if (page?.type !== 'page' || slot !== undefined || !this.#optionsFor(page))
      return this.#plain.render(relative, slot)
    if (!outputs.has(page)) outputs.set(page, this.#plain.render(relative))
    return outputs.get(page)!
  }

  #optionsFor({ path }: FileRecord): PageOptions | undefined {
    const plugin = this.#scope.pluginFor(path)
    return String(plugin?.render) === String(pages().render) ? pageOptionsOf(plugin) : undefined
  }

  async #render(relative: string, slot: string | undefined): Promise<string> {
    const { assets, route } = this.config.site
    const page = recordIn(this.#plain.state(), relative)
    const html = await this.#unpointed(page, relative, slot)
    if (page?.type !== 'page' || !(assets || route)) return html
    const splices: Splice[] = []
    scanHtml(html, {
      open: ({ name: tagName, nameEnd, attributes }) => {
        for (const [name, value] of Object.entries(
          this.point(page.path, tagName, (one) => attributes.get(one)?.value),
        )) {
          const text = `${name}="${value.replace(/[&"<]/g, (char) => `&#${char.charCodeAt(0)};`)}"`
          const old = attributes.get(name)
          splices.push(old ? [old.start, old.end, text] : [nameEnd, nameEnd, ` ${text}`])
        }
      },
    })
    return applySplices(html, splices)
  }
}

const isMdxPage = (record: FileRecord | undefined): boolean =>
  record?.type === 'page' && isMdxPath(record.path)

const isRemote = (state: State, relative: string): boolean =>
  Boolean(recordIn(state, relative)) && !fs.existsSync(toFull(state.shape.root, relative))

/** Whether it is a regular file, and no symlink leads out of the root on the way to it. */
function isInside(root: string, relative: string): boolean {
  try {
    const real = fs.realpathSync(toFull(root, relative))
    return real.startsWith(fs.realpathSync(toFull(root, '/')) + path.sep) && fs.statSync(real).isFile()
  } catch {
    return false
  }
}
