import type { Store } from '../../api/store.js'
import { opened } from './opened.js'

/** The store, in a server component, a route handler, `generateStaticParams` or `generateMetadata`. */
export async function getStore(): Promise<Store> {
  return (await opened()).store
}
