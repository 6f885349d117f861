import type { Store } from '../api/store.js'
import { recordIn } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { quietly } from '../util/eventually.js'
import { encodePath } from '../util/paths.js'

/** A file's URL in development. An image's changes with the file, so that a browser shows the edit. */
export const versionedUrl = (base: string, relative: string, record: FileRecord | undefined): string =>
  record?.type === 'image'
    ? `${base}/files${encodePath(relative)}?at=${record.stats!.mtimeMs}-${record.stats!.size}`
    : `${base}/@assets${encodePath(relative)}`

export function liveUrlOf(
  store: Store,
  base: string,
  others: Record<string, string>,
  relative: string,
): string | undefined {
  const record = recordIn(store.getState(), relative)
  return record?.type === 'image' ? versionedUrl(base, relative, record) : others[relative]
}

/** Returns a function that has the development server warn, once for each file, if a build would not publish it. */
export function publishedChecker(request: (route: string) => Promise<Response>): (relative: string) => void {
  const checked = new Set<string>()
  async function check(relative: string): Promise<void> {
    const response = await request(`@unpublished${encodePath(relative)}`)
    const message = response.ok && (await response.text())
    if (message && globalThis.document) console.warn('%s', message)
  }
  return (relative) =>
    void (checked.has(relative) || (checked.add(relative) && quietly(() => check(relative))))
}
