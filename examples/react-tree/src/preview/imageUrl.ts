import type { FileRecord, Store } from 'contexter-store/browser'

/** An image's URL, which changes when the file does. In a folder that the browser has opened, it does so by itself. */
export function imageUrl(store: Store, { path, stats }: FileRecord): string | undefined {
  const url = store.urlOf(path.relative)
  return url?.startsWith('http') ? `${url}?${stats!.mtimeMs}` : url
}
