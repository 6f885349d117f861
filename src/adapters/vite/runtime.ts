// What the virtual module imports, in the browser. It is not one of the package's entries.

import type { Compiled, Renderer } from '../../api/feed.js'
import { internalsOf } from '../../api/openStore.js'
import type { Store } from '../../api/store.js'
import type { ResizeOptions } from '../../config/resizeOptions.js'
import { isMdxPath } from '../../formats/page/kinds.js'
import { selectErrors } from '../../selectors/select.js'
import { liveResized, withoutSources } from '../../site/images/plan.js'
import { liveUrlOf, publishedChecker } from '../../site/versionedUrl.js'
import { recordIn } from '../../store/state.js'
import { connectOver, type ConnectOptions } from '../../transport/client/connect.js'
import { httpLink } from '../../transport/client/httpLink.js'
import { queryFor } from '../../transport/client/link.js'
import { describePath, encodePath } from '../../util/paths.js'
import { cannotLoad, isSameList } from '../../util/values.js'
import { socketLink, type Hot } from './socketLink.js'

export { withCollections } from '../../selectors/collections.js'
export { missingRecords } from '../../lazy/missing.js'
export { withRelations } from '../../selectors/relations.js'
export { loadBundledSearch, loadStaticSearch } from '../../search/loadStatic.js'
export { openBuilt } from '../../transport/client/built.js'

interface LiveSettings {
  readonly url: string
  readonly dir: string
  readonly overlay?: boolean
  readonly resize?: boolean | ResizeOptions
  readonly lazy: boolean
  readonly mdxExtensions: readonly string[]
  readonly urls: Record<string, string>
}

/** Logs each broken file once, and shows the first one in Vite's overlay. */
function showErrors(store: Store, { dir, overlay }: LiveSettings): void {
  let known: string[] = []
  let shown: Element | undefined
  function update(): void {
    const lines = selectErrors(store.getState()).map(
      ({ path, line, column = 1, message }) => `${dir}${path}${line ? `:${line}:${column}` : ''}: ${message}`,
    )
    if (isSameList(lines, known)) return
    for (const line of lines) if (!known.includes(line)) console.error('%s', `[contexter-store] ${line}`)
    known = lines
    shown?.remove()
    const Overlay = overlay && lines.length > 0 && globalThis.customElements?.get('vite-error-overlay')
    if (!Overlay) return
    shown = document.body.appendChild(
      new Overlay({ plugin: 'contexter-store', message: lines.join('\n'), stack: '' }),
    )
    shown.toggleAttribute('data-contexter')
  }
  update()
  store.subscribe(update)
}

/** A mirror of the development server's store. Without `hot`, the server has no socket. */
export function openLive(
  hot: Hot | undefined,
  settings: LiveSettings,
  derived: ConnectOptions,
  importModule: (url: string) => Promise<{ default: Compiled }>,
): Store {
  const { url, lazy, mdxExtensions, urls } = settings
  // With any collections at all, a lazy mirror goes through every record at each change.
  const collections = Object.keys(derived.collections ?? {}).length > 0 ? derived.collections : undefined
  const options = { ...derived, collections, lazy }
  const link = hot ? socketLink(hot, url, queryFor(options)) : httpLink(url, queryFor(options))
  const checkPublished = publishedChecker((route) => link.fetch(route, {}))
  const failed = new Set<string>()
  async function compiled(relative: string): Promise<Compiled> {
    const response = await link.fetch(`@mdx${encodePath(relative)}`, {})
    if (!response.ok) throw new Error(await response.text())
    const page = await importModule(await response.text()).catch((cause: unknown) => {
      failed.add(relative)
      throw cannotLoad(relative, cause)
    })
    // Vite clears its overlay only on a hot update, and a content edit does not cause one.
    if (failed.delete(relative))
      document.querySelectorAll('vite-error-overlay:not([data-contexter])').forEach((one) => one.remove())
    return page.default
  }
  const store = connectOver(link, options)
  const { renderer } = internalsOf(store).feed
  const plain = { ...renderer }
  Object.assign(renderer, {
    urlOf: (relative) => (
      checkPublished(relative),
      liveUrlOf(store, url, urls, relative) ?? plain.urlOf!(relative)
    ),
    resized(relative) {
      const image = liveResized(`${url}/`, recordIn(store.getState(), relative), settings.resize)
      return image && withoutSources(image)
    },
    compiled: (relative) =>
      isMdxPath(describePath('', relative), mdxExtensions) ? compiled(relative) : undefined,
  } satisfies Partial<Renderer>)
  showErrors(store, settings)
  return store
}
