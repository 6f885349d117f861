// The two modules that `withContexter` writes, and gives these names in Next's bundlers.

import type { DerivedOptions } from '../../store/shape.js'
import type { Built } from '../../transport/client/built.js'
import type { WireRecord } from '../../transport/wire.js'

export const SERVER_MODULE = 'contexter-store-generated-server'
export const CLIENT_MODULE = 'contexter-store-generated-client'

/** What both hold. The server's `json` has every record whole, and the client's is an index. */
export interface Generated extends Pick<Built, 'json' | 'base' | 'urls' | 'mdx'> {
  readonly derived: DerivedOptions
  /** In development: the broken files, as lines to show. */
  readonly errors?: readonly string[]
}

/** Where the server keeps its records for the client components that it renders, which are in another module graph. */
export const RECORDS = Symbol.for('contexter-store.next.records')

export const shared = globalThis as { [RECORDS]?: ReadonlyMap<string, WireRecord> }
