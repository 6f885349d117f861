import { namesIn } from '../../selectors/collection.js'
import type { Baked } from '../../site/bake.js'
import { browserOptions, browserOptionsCode, jsonCode, toCode } from '../../site/browserOptions.js'
import { firstSnapshot } from '../../site/firstSnapshot.js'
import { otherUrls, unpublishedWarning } from '../../site/liveSite.js'
import type { Site } from '../../site/site.js'
import { mdxExtensionsOf } from '../../site/storeOptions.js'
import { toSafeJson } from '../../transport/server/toSnapshot.js'
import { literal } from '../../typegen/inferType.js'
import { mdxId } from './mdxModules.js'

export const STORE_NAME = 'virtual:contexter-store'
export const STORE_ID = `\0${STORE_NAME}`
/** The search index, in a server's bundle. */
export const SEARCH_NAME = `${STORE_NAME}/search`
/** An alias for `runtime.ts`, which the app itself may be unable to find, as in a pnpm workspace. */
export const RUNTIME = 'contexter-store/vite/runtime'
export const ROUTE = '@contexter-store'

/** How a live page reaches the development server. */
export interface Connection {
  readonly url: string
  readonly hasSocket: boolean
}

/** The source of `virtual:contexter-store` in a page in development. */
export function liveModule(site: Site, dir: string, { url, hasSocket }: Connection): string {
  const { lazy, overlay, resize } = site.config.site
  const settings = {
    url,
    dir,
    overlay,
    resize,
    lazy: Boolean(lazy),
    mdxExtensions: mdxExtensionsOf(site.config.site),
    urls: otherUrls(site),
  }
  return `import { openLive } from '${RUNTIME}'
${browserOptionsCode(site.config)}
export const store = openLive(${hasSocket ? 'import.meta.hot' : 'undefined'}, ${toCode(settings)}, { ...derived, snapshot: ${jsonCode(toSafeJson(firstSnapshot(site)))} }, (url) => import(/* @vite-ignore */ url))`
}

interface BuiltParts {
  readonly baked: Baked
  readonly base: string
  /** Whether MDX pages are imported on demand. */
  readonly isLazy: boolean
  /** The manifest of the search index, if its files are published. Otherwise the bundle holds them. */
  readonly searchManifest?: string | undefined
  readonly onUnpublished?: string
}

function searchCode(site: Site, manifest: string | undefined): string {
  if (manifest) return `(getFile) => loadStaticSearch(${literal(manifest)}, getFile)`
  return site.config.options.search
    ? `async () => loadBundledSearch((await import('${SEARCH_NAME}')).default)`
    : 'undefined'
}

/** The source of `virtual:contexter-store` in a build, on a server and in tests. */
export function builtModule(site: Site, parts: BuiltParts): string {
  const { baked, base, isLazy, searchManifest, onUnpublished = 'undefined' } = parts
  const hasRelations = Boolean(site.config.derived.relations)
  const hasCollections =
    Object.keys(browserOptions(site.config).collections!).length > 0 ||
    [...site.publicView.state().files.values()].some((file) => namesIn(file).length > 0)
  const pages = site
    .mdxPages()
    .map(({ path }, i) => ({ path: path.relative, id: literal(mdxId(path.relative)), name: `page${i}` }))
  const loaders = pages.map(
    ({ path, id, name }) => `${literal(path)}: () => ${isLazy ? `import(${id})` : name}`,
  )
  return `import { loadBundledSearch, loadStaticSearch, missingRecords, openBuilt, withCollections, withRelations } from '${RUNTIME}'
${browserOptionsCode(site.config)}
${isLazy ? '' : pages.map(({ id, name }) => `import * as ${name} from ${id}`).join('\n')}
export const { store } = openBuilt({
  json: ${jsonCode(toSafeJson(baked.snapshot))},
  base: ${literal(base)},
  urls: JSON.parse(${jsonCode(JSON.stringify(site.urls()))}),
  onUnpublished: ${onUnpublished},
  search: ${searchCode(site, searchManifest)},
  mdx: (path) => ({ ${loaders.join(', ')} })[path]?.(),
  shape: ${hasRelations ? 'withRelations(derived)' : hasCollections ? 'withCollections(derived)' : '{}'},
  findMissing: ${hasRelations && isLazy ? 'missingRecords(derived)' : 'undefined'},
})`
}

/** The code with which a server's module, which runs in this process, reports a `urlOf` for an unpublished file. */
export function unpublishedHook(site: Site, warn: (message: string) => void): string {
  const name = `contexter-store.unpublished ${site.state().shape.root}`
  function check(relative: string): void {
    const message = unpublishedWarning(site, relative)
    if (message) warn(message)
  }
  Object.assign(globalThis, { [Symbol.for(name)]: check })
  return `globalThis[Symbol.for(${literal(name)})]`
}
