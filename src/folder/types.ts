import type { LocalFolder } from '../api/feed.js'
import type { Plugin } from '../formats/plugin.js'
import type { Host } from '../ingest/host.js'
import type { Links } from '../ingest/links/index.js'
import type { Settings } from '../ingest/settings.js'
import type { SearchDocument } from '../search/document.js'
import type { State } from '../store/state.js'
import type { Eventually } from '../util/eventually.js'
import type { FilePath } from '../util/paths.js'
import type { JournalDisk } from '../write/journal/disk.js'
export interface FolderHost extends Host {
  /** With a `cache`: the real folder, on which changes are made. */
  readonly journalDisk?: JournalDisk
  /** In a browser: a file's contents, for its URL. */
  contentsOf?(relative: string): Blob | Uint8Array | undefined
}

export type CreateHost = (dir: string | URL, settings: Settings) => FolderHost

/** What a site needs of its store's folder, beyond what a server does. */
export interface SiteFolder extends LocalFolder {
  readonly links: Links | undefined
  pluginFor(path: FilePath): Plugin | undefined
  /** Renders with the links as they are written. */
  renderUnlinked(state: State, relative: string, slot?: string): Eventually<string>
  /** Whether a file has no record only because no plugin reads it, and not because it was excluded. */
  isUnclaimed(relative: string): boolean
  isFilteredOut(relative: string): boolean
  searchDocuments(): Promise<SearchDocument[]>
}
