import { pageOptionsOf } from '../../formats/page/index.js'
import type { LinkOptions } from '../../formats/page/types.js'
import { PageIndex, pageLookups } from '../../links/pageIndex.js'
import type { LinkSource, Lookups } from '../../links/resolve.js'
import type { Entry } from '../../store/types.js'
import { quietly } from '../../util/eventually.js'
import { describePath, respell } from '../../util/paths.js'
import type { WriteContext } from '../context.js'

export type KindAt = (path: string) => Entry['kind'] | undefined

/** The files of a folder at one moment, as lookups for the link resolver. */
export class SiteMap {
  readonly base: string
  readonly lookups: Lookups
  #index: PageIndex
  #urls = new Map<string, string | undefined>()

  constructor(
    private context: WriteContext,
    readonly kindAt: KindAt,
  ) {
    this.base = context.hosting?.base ?? '/'
    const index = (this.#index = new PageIndex(this.base, true))
    this.lookups = {
      entryAt(written) {
        const path = respell(written, kindAt)
        const kind = kindAt(path)
        return kind && { path, kind }
      },
      ...pageLookups(index, this.base),
      isPublic: (path) => Boolean(context.hosting?.isPublic(path)),
    }
  }

  /** Puts a file at a path. Without its record, a page has no URL. */
  add(relative: string, record: Entry | undefined): void {
    const path = describePath(this.context.disk.root, relative)
    const type = this.context.pluginAt(relative)?.filetype ?? 'unknown'
    const url = type === 'page' && record ? this.context.urlAt?.(record, path) : undefined
    this.#urls.set(relative, url)
    this.#index.update(relative, { kind: 'file', path, type, url })
  }

  urlOf = (path: string): string | undefined => this.#urls.get(path)

  sourceOf = (path: string): LinkSource => ({
    path: describePath(this.context.disk.root, path),
    url: this.urlOf(path),
    followsRoot: true,
    relativeTo: (pageOptionsOf(this.context.pluginAt(path))?.links as LinkOptions | undefined)?.relativeTo,
  })
}

export const kindOnDisk =
  ({ disk }: WriteContext): KindAt =>
  (path) =>
    quietly(() => (disk.fs.statSync(disk.root + path).isFile() ? 'file' : 'directory')) as ReturnType<KindAt>
