import { targetsOf } from '../links/url.js'
import { isFileChange } from '../store/fields.js'
import type { Sink } from '../store/sink.js'
import type { RecordChange } from '../store/types.js'
import type { Eventually } from '../util/eventually.js'
import type { Compiled, Renderer } from './feed.js'

/** Options of `store.rendering`. */
export interface RenderingOptions {
  /** Renders this named section, in place of the page's main text. */
  slot?: string | undefined
  /**
   * Gives an MDX page as its component, where a bundler has compiled it.
   * @default false
   */
  mdx?: boolean
}

/** What a component needs to show a file, and to keep that current. `Content` is built on it. */
export interface Rendering {
  /** What a snapshot has, to show until `load` has resolved. It may be out of date. */
  readonly cached: string | undefined
  /** The output as it is now. It is no promise where the store has it at hand. */
  load(): Eventually<string | Compiled>
  /** Whether `load` may give something else after this change. */
  dependsOn(change: RecordChange): boolean
}

export function renderingOf(
  { recordAt }: Sink,
  renderer: Renderer,
  relative: string,
  { slot, mdx }: RenderingOptions = {},
): Rendering {
  const compile = mdx && slot === undefined ? renderer.compiled : undefined
  let shown = recordAt(relative)
  return {
    cached: compile ? undefined : renderer.cached?.(relative, slot),
    load: () => ((shown = recordAt(relative)), compile?.(relative) ?? renderer.render(relative, slot)),
    dependsOn(change) {
      if (!isFileChange(change)) return false
      const { path, before, after } = change
      const page = recordAt(relative)
      const mayImport = page?.imports ?? (page?.partial && page.path.ext === '.mdx')
      if (!renderer.pagesRenderAlone || page?.type !== 'page' || mayImport || path === relative) return true
      const isUpdate = before && after
      // A link shows only the target page's URL. An image also shows its size and version.
      if (isUpdate && after.type === 'page' && after.url === before.url) return false
      // A lazy index has no links.
      const isUnknown = page.partial ? !isUpdate || after.type !== 'datafile' : shown?.partial && !isUpdate
      return isUnknown || [page, shown].some((one) => targetsOf(one).includes(path))
    },
  }
}
