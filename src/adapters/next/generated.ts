// The modules that `withContexter` writes, and gives these names in Next's bundlers.

import type { BundledIndex } from '../../search/loadStatic.js'
import type { DerivedOptions } from '../../store/shape.js'
import type { Built } from '../../transport/client/built.js'
import type { Snapshot, WireRecord } from '../../transport/wire.js'
import type { Untyped } from '../../util/untyped.js'
import type { Computed } from './computed.js'

export const MODULES = {
  server: 'contexter-store-generated-server',
  mdx: 'contexter-store-generated-mdx',
  client: 'contexter-store-generated-client',
}

/**
 * The records for server components, fully loaded but without their HTML. In development, only those that have
 * changed.
 */
export interface ServerData extends Snapshot {
  readonly records: readonly (WireRecord & { readonly related?: Computed['relations'][string] })[]
  readonly collections: Computed['collections']
  readonly urls: Built['urls']
  /** In development, the site's version after these changes are applied. */
  readonly at?: number
}

/** The wrapper's development server, which serves on demand what a build has in modules. */
export interface Live {
  readonly url: string
  readonly version: number
  /** Requests a route, and returns the response's text. */
  request(route: string): Promise<string>
}

/** What the server's module and the client's both have. */
interface Settings {
  readonly derived: DerivedOptions
  readonly mdxExtensions: readonly string[]
  /** With `route: true` and a `basePath`: what rendered links start with. */
  readonly linkBase?: string
}

export interface ServerModule extends Settings {
  /** For apps that use the provider. */
  readonly warning?: string
  /** In a build: the JSON of `ServerData`, and each file's HTML. */
  readonly json?: string
  readonly html?: Readonly<Record<string, () => Promise<{ default: string }>>>
  readonly search?: () => Promise<{ default: BundledIndex }>
  readonly live?: Live
  /** In development: the broken files, as lines to show. */
  readonly errors?: readonly string[]
}

/** In a build, the modules of the MDX pages by path. In development, what those pages import. */
export type Loaders = Readonly<Record<string, () => Promise<Untyped>>>

export interface ClientModule extends Settings {
  readonly base: string
  readonly loaders: Loaders
  /** In a build: the index, and the published files. In development, the provider passes them. */
  readonly json?: string
  readonly urls?: Built['urls']
  readonly searchManifest?: string
}

/** What the server leaves for the client components that it renders, which are in another module graph. */
export interface Shared {
  loadRecord(path: string): Promise<WireRecord>
  readonly live: Live | undefined
}

export const SHARED = Symbol.for('contexter-store.next.shared')

export const globals = globalThis as { [SHARED]?: Shared }
